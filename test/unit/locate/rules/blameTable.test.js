const { framesInside } = require('../../../../src/locate/frames/frameOrder');
const { blameOf } = require('../../../../src/locate/rules/blame');
const { framesOf } = require('../../../support/frames');
const { table } = require('../../../support/table');

// The names say what the witness finds: `helper` words nothing, `wrapper` passes calls on, `direct` is a
// dependency of the user's, `tool` started the program, `plugin` uses what the message is about, and `relay` does not.
table(
  'blameOf',
  (stack) => {
    const { whose, chain, raiser } = blameOf(framesInside(framesOf(stack)), stack.includes('user'), {
      wordsMessage: ({ name }) => name !== 'helper',
      passesOn: ({ file }) => (file === 'wrapper' ? 'call' : undefined),
      isDirectDependency: ({ name }) => name === 'direct',
      isLauncher: ({ name }) => name === 'tool',
      usesFeature: ({ file }) => ({ plugin: true, relay: false })[file],
      namesUsersKey: () => false,
      argumentGiver: () => undefined,
      functionNamer: () => undefined,
      namesVariable: () => false,
      isDeprecation: () => true,
    });
    return [whose, chain.map(({ name }) => name).join('>'), raiser?.name];
  },
  [
    ['node user a user', ['own', '', undefined]],
    ['node node', ['unknown', '', undefined]],
    ['a a user', ['feature', 'a', undefined]],
    ['node b a b a user', ['package', 'a>b', undefined]],
    ['b a user', ['package', 'a', 'b']],
    ['helper a user', ['feature', 'a', 'helper']],
    ['helper b a user', ['package', 'a', 'b']],
    ['node wrapper user', ['own', '', undefined]],
    ['node wrapper a user', ['package', 'a', undefined]],
    ['node wrapper node', ['unknown', 'wrapper', undefined]],
    ['direct wrapper user', ['feature', 'direct', undefined]],
    ['direct wrapper a', ['feature', 'direct', undefined]],
    ['direct tool', ['feature', 'direct', undefined]],
    ['direct wrapper plugin', ['package', 'plugin', 'direct']],
    ['direct a user', ['unknown', 'a>direct', undefined]],
    ['b relay user', ['unknown', 'relay>b', undefined]],
    ['b wrapper a user', ['unknown', 'a>b', undefined]],
  ],
);
