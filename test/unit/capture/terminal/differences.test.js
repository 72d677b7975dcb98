const { differencesOf } = require('../../../../src/capture/terminal/differences');
const { table } = require('../../../support/table');

const SAME = { isInNewTerminal: false, commandsBetween: [], savedFiles: [], exitCodes: [0, 0] };

table('what differed between two runs', (runs) => differencesOf({ ...SAME, ...runs }), [
  [{}, []],
  [{ exitCodes: [undefined, 1] }, []],
  [
    { commandsBetween: ['nvm use 24'], exitCodes: [0, 1] },
    ['in between, you ran “nvm use 24”', 'it exited with 1, and not with 0'],
  ],
  [{ savedFiles: ['a', 'b', 'c', 'd'] }, ['you saved b, c, d and 1 more']],
  [
    { isInNewTerminal: true, commandsBetween: ['cat'] },
    ['it ran in a new terminal, without the variables and the Node that you chose in the first'],
  ],
]);
