const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { LIMITS } = require('../../../src/protocol/limits');
const { captured, quietly } = require('../../support/programs');

const sizeOf = (folder) =>
  fs.readdirSync(folder).reduce((sum, file) => sum + fs.statSync(path.join(folder, file)).size, 0);

describe('floods', () => {
  const lettersOf = `(i) => String(i).replace(/./g, (d) => 'ghijklmnop'[d])`;

  for (const ending of ['', 'process.exit(1);', `throw new Error('crash');`]) {
    it(`count exactly up to ${ending || 'the end'}, with those of exit listeners`, async () => {
      const { counts } = await quietly(`
        const warn = (n) => { for (let i = 0; i < n; i++) process.emitWarning('row ' + i + ' of ' + require('crypto').randomUUID()); };
        process.on('exit', () => warn(345));
        warn(12000);
        ${ending}
      `);
      assert.deepEqual(counts, ['main.js:1 ×12345']);
    });
  }

  describe('of a thread that is ended from outside', () => {
    const warn = (text, times) => `for (let i = 0; i < ${times}; i++) process.emitWarning('${text}');`;
    const KILL = `process.kill(process.pid, 'SIGTERM');`;
    const IS_WRITTEN = `require('fs').readdirSync(process.env.RECORD_FOLDER).some((name) =>
      require('fs').readFileSync(process.env.RECORD_FOLDER + '/' + name, 'utf8').includes('"count":90'))`;

    it('say "at least" if a batch was lost, but not of a warning that had no batch', async () => {
      const { counts } = await quietly([warn('few', 19), warn('many', 90), KILL].join('\n'));
      assert.match(counts.join(), /^main.js:1 ×19,main.js:2 ≥\d\d$/);
    });

    it('stay exact if the last batch was written', async () => {
      const { counts } = await quietly(`${warn('many', 90)}
        setInterval(() => { if (${IS_WRITTEN}) ${KILL} }, 10);`);
      assert.deepEqual(counts, ['main.js:1 ×90']);
    });

    it('say "at least" if repeats came after a written batch', async () => {
      const { counts } = await quietly(`const round = () => { ${warn('many', 90)} };
        round();
        setInterval(() => { if (${IS_WRITTEN}) { round(); ${KILL} } }, 10);`);
      assert.match(counts.join(), /^main.js:1 ≥\d+$/);
    });

    it('say "at least" for a worker that is terminated', async () => {
      const worker = `${warn('many', 90)}
        require('worker_threads').parentPort.postMessage('done');
        for (;;);`;
      const main = `const worker = new (require('worker_threads').Worker)('./worker.js');
        worker.on('message', () => worker.terminate());`;
      const { counts } = await captured({ 'main.js': main, 'worker.js': worker }, [
        '--no-warnings',
        'main.js',
      ]);
      assert.match(counts.join(), /^worker.js:1 ≥\d\d$/);
    });
  });

  it('of one text are told apart by site, and a long one is sampled and says so', async () => {
    const loop = (times) => `for (let i = 0; i < ${times}; i++) process.emitWarning('again');\n`;
    const short = await quietly(loop(LIMITS.checkedRepeats) + loop(1) + loop(700));
    assert.deepEqual(
      [short.counts, short.notices],
      [['main.js:1 ×2000', 'main.js:2 ×1', 'main.js:3 ×700'], []],
    );

    const long = await quietly(loop(10000) + loop(1000) + `process.emitWarning('other');`);
    assert.deepEqual(
      [long.sites, long.notices],
      [['main.js:1', 'main.js:2', 'main.js:3'], ['repeatsSampled']],
    );
    assert.equal(long.warnings[0].count + long.warnings[1].count, 11000);
  });

  it('keep the disk bounded, lose no count, and do not crowd out a later site', async () => {
    let bytes;
    const { warnings, notices } = await quietly(
      `for (let i = 0; i < 50000; i++) process.emitWarning((${lettersOf})(i));\nprocess.emitWarning('later');`,
      {
        beforeReading: (folder) => (bytes = sizeOf(folder)),
      },
    );
    assert.ok(bytes < 200_000, `${bytes} bytes`);
    assert.deepEqual(notices, ['messagesCut']);
    assert.deepEqual(
      warnings.slice(-2).map(({ count }) => count),
      [50000 - LIMITS.messagesPerSite, 1],
    );
    assert.equal(warnings.at(-1).message, 'later');
  });

  it('from many stacks are counted at their one site', async () => {
    const { counts, notices } = await quietly(`
      const down = (n) => (n ? down(n - 1) : process.emitWarning('deep'));
      for (let n = 0; n < 300; n++) down(n);
      //# sourceMappingURL=as-in-a-bundle.map
    `);
    assert.deepEqual([counts, notices], [['main.js:1 ×300'], ['stacksCut']]);
  });

  it('cut a long message and a deep stack, and say so', async () => {
    const { warnings, notices } = await quietly(
      `const down = (n) => (n ? down(n - 1) : process.emitWarning('x'.repeat(1e7)));\ndown(500);`,
    );
    assert.deepEqual(
      [warnings[0].message.length, warnings[0].frames.length],
      [LIMITS.messageLength, LIMITS.frames],
    );
    assert.deepEqual(notices.sort(), ['framesCut', 'messageCut']);
  });

  it('stop at the limit of sites, and say so', async () => {
    const { warnings, notices } = await quietly(
      `process.emitWarning('one of many');\n`.repeat(LIMITS.sites + 5),
    );
    assert.deepEqual([warnings.length, notices], [LIMITS.sites, ['sitesCut']]);
  });

  it('stop at the bytes of a process, say so, and go on counting what is known', async () => {
    const source = `
      const known = () => process.emitWarning('known');
      known();
      const text = '\\0'.repeat(${LIMITS.messageLength});
      ${`process.emitWarning(text, { detail: text });`.repeat(1200)}
      known();
    `;
    let bytes;
    const { warnings, notices } = await quietly(source, {
      beforeReading: (folder) => (bytes = sizeOf(folder)),
    });
    assert.deepEqual([notices, warnings[0].count], [['bytesCut'], 2]);
    assert.ok(Math.abs(bytes - LIMITS.warningBytesPerProcess) < 100_000, `${bytes} bytes`);
  });
});
