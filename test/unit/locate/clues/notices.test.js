const { isAboutEnvironment, isAboutNodeVersion } = require('../../../../src/locate/clues/notices');
const { table } = require('../../../support/table');

table('isAboutNodeVersion', (message) => isAboutNodeVersion({ type: 'DeprecationWarning', message }), [
  [
    'NodeDeprecationWarning: The AWS SDK for JavaScript (v3) will\nno longer support Node.js v18.20.8 in January 2026.',
    true,
  ],
  [
    'Node.js 18 and below are deprecated and will no longer be supported in future versions of this library.',
    true,
  ],
  ['Support for Node 16 is deprecated', true],
  ['You are using Node.js 18.0.0. This tool requires 20.19+.', true],
  ['This version of Node.js has reached its end of life', true],
  ['This package requires Node >= 20', true],
  ['Node v25.1.0 is not officially supported', true],
  ['old() will be removed in Node 22', false],
  ['The legacy parser fails on Node 22 and is deprecated', false],
  ['`fetchImpl` is deprecated, as we now require Node 18', false],
  ['The AWS SDK for JavaScript (v2) is in maintenance mode.', false],
  ['Please upgrade node-sass', false],
  ['Calling this node type is deprecated', false],
]);

table('isAboutEnvironment', (message) => isAboutEnvironment({ type: 'Warning', message }), [
  ['Support for 32-bit systems is deprecated', true],
  ['Your glibc 2.17 is deprecated', true],
  ['The environment variable OLD_HOME is deprecated', true],
  ['The platform option is deprecated', false],
]);
