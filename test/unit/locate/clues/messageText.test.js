const { namedFiles, quotedWord } = require('../../../../src/locate/clues/messageText');
const { table } = require('../../../support/table');

table('namedFiles', (message) => namedFiles(message).map(({ name, line }) => `${name} ${line}`), [
  ['Failed to load the ES module: /my app/jest.config.cts. Make sure', ['/my app/jest.config.cts 1']],
  ['In "C:\\app\\a.mjs:3:7", see b.js', ['C:\\app\\a.mjs 3', 'C:\\app\\a.mjs:3:7", see b.js 1']],
  ['file:///a/next.js/b.ts is old', ['file:///a/next.js 1', 'file:///a/next.js/b.ts 1']],
  ['./src/a.ts is old, see https://example.com/b.js', ['./src/a.ts 1']],
  ['".eslintignore" is not read. Use "eslint.config.js"', ['.eslintignore 1', 'eslint.config.js 1']],
  ['Change the nearest package.json and/or try again', []],
  ['quoted\n    at x (/a.js:1:1)', []],
]);

table('quotedWord', quotedWord, [
  [`'old' option is deprecated. Please use the 'fresh' option.`, 'old'],
  ['Use `fresh` instead of `options.old`', 'old'],
  [`The "client:end" event isn't fired`, 'client:end'],
  [`Don't do that. Use 'fresh'.`, undefined],
]);
