const assert = require('node:assert/strict');
const { RecordStream } = require('../../../src/records/recordStream');
const { LIMITS } = require('../../../src/protocol/limits');
const { cutAt, fc, forAll } = require('../../support/properties');
const { HEADER, linesOf, listener, warningRecord } = require('../../support/records');

describe('a stream of records', () => {
  function read(chunks) {
    const heard = listener();
    const stream = new RecordStream('7-0-a', heard.host);
    chunks.forEach((chunk) => stream.push(Buffer.from(chunk)));
    stream.end();
    return { ...heard, messages: heard.reports.map(({ message }) => message) };
  }
  const messages = fc.array(fc.string({ unit: 'grapheme' }), { maxLength: 5 });

  it('reads the same wherever it is split', () => {
    forAll(messages, fc.array(fc.nat()), (texts, offsets) => {
      const result = read(
        cutAt(Buffer.from(linesOf(HEADER, ...texts.map((text, id) => warningRecord(id, text)))), offsets),
      );
      assert.deepEqual([result.messages, result.log], [texts, []]);
    });
  });

  it('skips a record that is cut off or interleaved, names the cause, and goes on', () => {
    forAll(fc.nat(), fc.boolean(), (offset, interleaved) => {
      const whole = JSON.stringify(warningRecord(2, 'lost'));
      const at = 1 + (offset % (whole.length - 1));
      const bad = whole.slice(0, at) + (interleaved ? whole + whole.slice(at) : '');
      const result = read([linesOf(HEADER, warningRecord(1, 'before'), bad, warningRecord(3, 'after'))]);
      assert.deepEqual([result.messages, result.notices], [['before', 'after'], ['badRecords']]);
      assert.match(result.log.join(), /Skipped a record of 7-0-a: (it is not whole JSON|its)/);
    });
  });

  it('skips a huge record', () => {
    const result = read([
      linesOf(HEADER),
      ...Array(5).fill('x'.repeat(LIMITS.recordBytes / 4)),
      linesOf('', warningRecord(1, 'after')),
    ]);
    assert.deepEqual(result.messages, ['after']);
    assert.match(result.log.join(), /over the limit/);
  });

  it('reports a last record that never ended', () =>
    assert.match(read([`${linesOf(HEADER)}{"kind`]).log.join(), /was cut off/));

  it('is not read if it is of another version', () => {
    const result = read([linesOf({ ...HEADER, version: 2 }, warningRecord(1, 'x'))]);
    assert.deepEqual(result.messages, []);
    assert.match(result.log[0], /version is 2/);
  });
});
