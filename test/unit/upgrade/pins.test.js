const assert = require('node:assert/strict');
const path = require('node:path');
const { pinsIn } = require('../../../src/upgrade/pins');
const { temporaryFolder } = require('../../support/files');

function pinsOf(files) {
  const root = temporaryFolder(files);
  return pinsIn([root], 26).map(
    ({ file, line }) => `${path.relative(root, file).replaceAll('\\', '/')}:${line}`,
  );
}

describe('the places that pin an older Node', () => {
  const WORKFLOW = '.github/workflows/ci.yml';
  for (const [file, older, fitting, line = 1] of [
    ['.nvmrc', 'v22.11.0', '26'],
    ['.nvmrc', 'lts/jod', 'lts/*'],
    ['.node-version', '\uFEFF22\r\n', '\uFEFF26.1\r\n'],
    ['.tool-versions', 'python 3.12\nnodejs 22.1.0', 'python 3.12\nnodejs 26.1.0', 2],
    ['package.json', '{\n"engines": { "node": ">=18 <23" } }', '{\n"engines": { "node": ">=18" } }', 2],
    ['Dockerfile', '# FROM node:18\nFROM node:22-alpine AS build', 'FROM node:26-slim', 2],
    [WORKFLOW, 'with:\r\n  node-version: 22.x # LTS', 'with:\n  node-version: ${{ matrix.node }}', 2],
    [WORKFLOW, "node: [20, '22']", 'node: [20, 22, 26]'],
    [WORKFLOW, 'node-version:\n  - 20\n  - 22', 'node-version:\n  - 22\n  - latest'],
  ]) {
    it(`are named for ${JSON.stringify(older)} in ${file}`, () => {
      assert.deepEqual(pinsOf({ [file]: older }), [`${file}:${line}`]);
      assert.deepEqual(pinsOf({ [file]: fitting }), []);
    });
  }
});
