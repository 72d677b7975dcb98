const assert = require('node:assert/strict');
const { awaitPlaceReader } = require('../../../src/records/unsettledAwaits');
const { cutAt, fc, forAll } = require('../../support/properties');

describe('the place of an unsettled await', () => {
  it('is found wherever the output is split', () => {
    const printed =
      'Warning: Detected unsettled top-level await at file:///C:/a%20b/main.mjs:3\r\nconst a = await b;\r\n          ^\r\n';
    forAll(fc.array(fc.nat()), (offsets) => {
      const places = [];
      cutAt(`${'noise\n'.repeat(50)}${printed}more`, offsets).forEach(
        awaitPlaceReader({ printed: (place) => places.push(place) }),
      );
      assert.deepEqual(places, [{ file: 'file:///C:/a%20b/main.mjs', line: 3, column: 11 }]);
    });
  });
});
