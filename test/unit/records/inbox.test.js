const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { LIMITS } = require('../../../src/protocol/limits');
const { Inbox } = require('../../../src/records/inbox');
const { temporaryFolder } = require('../../support/files');
const { HEADER, linesOf, listener, warningRecord } = require('../../support/records');

describe('an inbox', () => {
  it('reads no further than the bytes of a run allow, and says so', async () => {
    const { host, reports, notices } = listener();
    const inbox = new Inbox(temporaryFolder(), host, {});
    const file = path.join(inbox.folder, '7-0-a.ndjson');
    fs.writeFileSync(file, linesOf(HEADER, warningRecord(1, 'within')));
    // A sparse file takes no room on the disk.
    fs.truncateSync(file, LIMITS.bytesPerRun);
    fs.appendFileSync(file, linesOf('', warningRecord(2, 'beyond')));
    await inbox.drain();
    assert.deepEqual([reports.map(({ message }) => message), notices], [['within'], ['bytesCut']]);
    inbox.close();
  });
});
