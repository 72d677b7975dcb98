const assert = require('node:assert/strict');
const { verdictOn } = require('../../../src/model/followUp');
const { Store } = require('../../../src/model/store');

describe('the run after a remedy', () => {
  const inside = (name) => ({ rule: 'none', whose: 'package', frames: [], chain: [{ name, folder: name }] });
  const text = { type: 'DeprecationWarning', code: 'DEP0040', message: 'old' };
  const before = { ...text, ...inside('psl') };

  function rerun() {
    const waiting = [];
    const store = new Store(() => new Promise((resolve) => waiting.push(resolve)), {
      changed() {},
      pausesChanged() {},
    });
    const start = { key: 'a', label: 'a', context: { roots: [] } };
    const sink = store.startRun(start);
    return {
      end: sink.end,
      raise: () => sink.report({ ...text, origin: {}, source: 'agent' }, { count: 1 }),
      locate: async (name) => waiting.shift()(inside(name)),
      verdict: () => verdictOn(before, start, store.view)?.kind,
    };
  }

  it('says that the warning has gone only once it has ended', () => {
    const run = rerun();
    assert.equal(run.verdict(), undefined);
    run.end();
    assert.equal(run.verdict(), 'gone');
  });

  it('says at once that it remains', async () => {
    const run = rerun();
    run.raise();
    await run.locate('psl');
    assert.equal(run.verdict(), 'remains');
  });

  it('waits for a warning that is still being located, and tells another package apart', async () => {
    const run = rerun();
    run.raise();
    run.end();
    assert.equal(run.verdict(), undefined);
    await run.locate('tr46');
    assert.equal(run.verdict(), 'elsewhere');
  });
});
