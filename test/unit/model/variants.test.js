const assert = require('node:assert/strict');
const { headline, variantsLabel } = require('../../../src/report/words/labels');
const { parseMutes } = require('../../../src/model/mutes');
const { steadyPart } = require('../../../src/model/variants');
const { capture, quietly, storeWithLocator } = require('../../support/programs');
const { withTestPackages } = require('../../support/sites');

const shelljs = (options) =>
  capture(withTestPackages({ 'main.js': `require('shelljs');` }), undefined, options);

describe('one cause', () => {
  it("makes one warning of shelljs's 29, which lists them", async () => {
    const { warnings, counts } = await shelljs();
    assert.deepEqual(counts, ['main.js:1 ×29']);
    assert.equal(variantsLabel(warnings[0], 2), `29 variants: 'cat', 'cd' and 27 more`);
    assert.equal(steadyPart(warnings[0]), 'of module exports inside circular dependency');
  });

  it("makes one warning of a winston leak's five", async () => {
    const source = `
      const winston = require('winston');
      const shared = new winston.transports.Console();
      shared.setMaxListeners(10);
      for (let i = 0; i < 11; i++) winston.createLogger({ transports: [shared] });
    `;
    const { warnings } = await capture(withTestPackages({ 'main.js': source }));
    assert.equal(warnings.length, 1);
    for (const event of ['unpipe', 'error', 'drain', 'close', 'finish'])
      assert.match(headline(warnings[0]), new RegExp(`11 ${event} listeners added`));
  });

  it("joins the messages that a line of the user's words itself", async () => {
    const { warnings } = await quietly(
      'for (const key of ["a b", "c"]) process.emitWarning(`unknown option "${key}"`);',
    );
    assert.deepEqual(
      warnings.map(({ variants }) => variants),
      [['unknown option "a b"', 'unknown option "c"']],
    );
  });

  it("keeps apart what a helper of the user's passes on, and messages that say different things", async () => {
    const { warnings } = await quietly(`
      const warn = (text) => process.emitWarning(text);
      warn('load is deprecated');
      warn('save is deprecated');
      for (const end of ['far too small', 'not open yet']) process.emitWarning('the pool is ' + end);
    `);
    assert.equal(warnings.length, 4);
  });

  it('keeps a mute of one variant matching that variant', async () => {
    const store = storeWithLocator();
    store.setMutes(parseMutes([{ message: `property 'grep'` }], String).mutes);
    await shelljs({ store });
    const { warnings, muted } = store.view;
    assert.deepEqual([warnings[0].variants.length, muted.map(({ count }) => count)], [28, [1]]);
    assert.match(muted[0].message, /'grep'/);
  });
});
