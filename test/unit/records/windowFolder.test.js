const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { WindowFolder } = require('../../../src/records/windowFolder');
const { temporaryFolder } = require('../../support/files');

describe("a window's folder", () => {
  for (const sweep of ['sweep', 'sweepNow']) {
    it(`has ${sweep}() remove what a crashed window left, and nothing else`, async () => {
      const dead = `node-warnings-${spawnSync(process.execPath, ['-v']).pid}-0123abcd`;
      const parent = temporaryFolder({ [`${dead}/run/1.ndjson`]: 'secret', 'node-warnings-notes/keep': '' });
      const [mine, other] = [new WindowFolder(parent), new WindowFolder(parent)];
      other.ensure();
      await mine[sweep]();
      assert.deepEqual(fs.readdirSync(parent).sort(), [path.basename(other.path), 'node-warnings-notes']);
    });
  }
});
