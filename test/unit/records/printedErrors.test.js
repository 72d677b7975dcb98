const assert = require('node:assert/strict');
const { ErrorReader } = require('../../../src/records/printedErrors');

/** The runners' own formats are tested on the real runners, with `--try-node`. */
function errorsIn(text, size = text.length) {
  const errors = [];
  const reader = new ErrorReader(({ name, message, frames }) =>
    errors.push(`${name}: ${message} @ ${frames.map(({ file, line }) => `${file}:${line}`).join(' ')}`),
  );
  for (let at = 0; at < text.length; at += size) reader.push(text.slice(at, at + size));
  reader.end();
  return errors;
}

describe('errors in printed text', () => {
  const ERROR = [
    'TypeError: no',
    '    at go (/my app (2)/a.js:1:2)',
    '    at Array.map (<anonymous>)',
    '    at /b.js:3:4',
  ];
  const READ = ['TypeError: no @ /my app (2)/a.js:1 /b.js:3'];

  it('are the same with colours, CRLF, and chunks of any size', () => {
    const text = ERROR.map((line) => `\x1b[31m${line}\x1b[39m\r\n`).join('');
    for (const size of [1, 7, 1000]) assert.deepEqual(errorsIn(text, size), READ);
  });

  for (const prefix of ['api:test: ', 'packages/api test: ', '[0] ', '# ']) {
    it(`are read behind "${prefix}"`, () => {
      assert.deepEqual(errorsIn(ERROR.map((line) => prefix + line).join('\n')), READ);
    });
  }

  it('do not include a warning, a trace or Jest’s note on a log', () => {
    for (const head of [
      '(node:1) Warning: old',
      'Trace: here',
      '  ● Console\n\n    console.log\n      hello',
    ])
      assert.deepEqual(errorsIn(`Error: long ago\n\n1) a test\n${head}\n    at go (/a.js:1:2)\n`), []);
  });
});
