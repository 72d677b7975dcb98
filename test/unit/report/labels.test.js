const { countLabel, numberText, wrapped } = require('../../../src/report/words/labels');
const { table } = require('../../support/table');

table('a number', numberText, [
  [0, '0'],
  [999, '999'],
  [1000, '1,000'],
  [1234567, '1,234,567'],
]);

table('the count of warnings', countLabel, [
  [[{}], 0, '1 Node warning'],
  [[], 2, '2 Node warnings, not yet placed'],
  [[{}, {}, {}], 1, '4 Node warnings, 1 not yet placed'],
  [[{ standing: { isAccepted: true } }], 0, 'Node warnings: 0 new, 1 accepted'],
  [
    [{ standing: { isAccepted: false } }, {}],
    1,
    'Node warnings: 1 new, 0 accepted, 1 not compared, 1 not yet placed',
  ],
]);

table('a wrapped line', wrapped, [
  ['', 5, ['']],
  ['a bc def', 4, ['a bc', 'def']],
  ['a lengthy b', 4, ['a', 'lengthy', 'b']],
]);
