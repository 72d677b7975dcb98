const assert = require('node:assert/strict');
const { parseMutes } = require('../../../src/model/mutes');
const { UnplacedWarnings } = require('../../../src/model/unplaced');

const NOTHING = { warnings: [], muted: [] };

function printedIn(...texts) {
  const unplaced = new UnplacedWarnings();
  for (const text of texts)
    unplaced.add({ printed: { type: 'Warning', ...text }, command: 'npm test', terminal: 1 });
  return unplaced;
}

function shown(unplaced, view = NOTHING, { mutes = [], isLocating = false } = {}) {
  unplaced.update(view, parseMutes(mutes, String).mutes, isLocating);
  return unplaced.shown.map(({ printed }) => printed.message);
}

describe('warnings that are not yet placed', () => {
  it('are one for messages that differ in a number', () =>
    assert.deepEqual(shown(printedIn({ message: 'pool 1' }, { message: 'pool 2' })), ['pool 2']));

  it('go for good once a run has placed them, or an agent was in their process', () => {
    const unplaced = printedIn({ message: 'a' }, { message: 'b', pid: 7 }, { message: 'c', pid: 8 });
    const view = { warnings: [{ type: 'Warning', message: 'a', origins: [{ pid: 7 }] }], muted: [] };
    assert.deepEqual([shown(unplaced, view), shown(unplaced)], [['c'], ['c']]);
  });

  it('wait while records are being located, unless they are shown already', () => {
    const unplaced = printedIn({ message: 'a' });
    const locating = () => shown(unplaced, NOTHING, { isLocating: true });
    assert.deepEqual([locating(), shown(unplaced), locating()], [[], ['a'], ['a']]);
  });

  it('are hidden for as long as they are muted', () => {
    const unplaced = printedIn({ message: 'a', code: 'A1' });
    assert.deepEqual([shown(unplaced, NOTHING, { mutes: ['A1'] }), shown(unplaced)], [[], ['a']]);
  });

  it('say when there were too many', () => {
    const unplaced = printedIn(
      ...Array.from({ length: 101 }, (_, index) => ({ message: 'a', code: `A${index}` })),
    );
    assert.deepEqual([shown(unplaced).length, unplaced.isCut], [100, true]);
  });
});
