const assert = require('node:assert/strict');
const Ajv = require('ajv');
const schema = require('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');

const ajv = new Ajv({ schemaId: 'auto', format: 'full' }).addMetaSchema(
  require('ajv/lib/refs/json-schema-draft-04.json'),
);

function assertValidSarif(log) {
  assert.ok(ajv.validate(schema, JSON.parse(JSON.stringify(log))), ajv.errorsText());
}

module.exports = { assertValidSarif };
