const path = require('node:path');
const { locate } = require('../../../../src/locate/locate');
const { Files } = require('../../../../src/project/files');
const { Project } = require('../../../../src/project/project');
const { installedPackage, temporaryFolder } = require('../../../support/files');
const { table } = require('../../../support/table');

const [GOING, NAMED] = ['this is going away', 'oldStart is going away'];
const WORDS = `warn(${JSON.stringify([GOING, 'is going away'])});`;

/** Each frame is at the start of its package's last line. */
const PACKAGES = {
  a: WORDS,
  b: WORDS,
  direct: WORDS,
  helper: 'emit(text);',
  wrapper: 'module.exports = (given) =>\ngiven();',
  tool: 'start();',
  plugin: 'oldStart();',
};

function blame(stack, message) {
  const installed = Object.entries(PACKAGES).map(([name, code]) =>
    installedPackage(name, code, name === 'tool' ? { bin: 'index.js' } : {}),
  );
  const cwd = temporaryFolder(
    Object.assign({ 'package.json': { dependencies: { direct: '1' } }, 'main.js': 'run();' }, ...installed),
  );
  const frames = stack.split(' ').map((name) => ({
    file:
      { node: 'node:fs', user: path.join(cwd, 'main.js') }[name] ??
      path.join(cwd, 'node_modules', name, 'index.js'),
    line: PACKAGES[name]?.split('\n').length ?? 1,
    column: 1,
  }));
  const context = { roots: [cwd], cwd };
  const request = { type: 'DeprecationWarning', message, stack: { frames }, origin: {}, context };
  const { blameRule, whose, chain, raiser } = locate(new Project(new Files(() => {}), context), request);
  return [blameRule, whose, chain.map(({ name }) => name).join('>'), raiser?.name].filter(Boolean).join(' ');
}

table('the blame for a stack', blame, [
  ['node user a user', GOING, 'noPackage own'],
  ['node node', GOING, 'noPackage unknown'],
  ['a a user', GOING, 'yourUse feature a'],
  ['node b a b a user', GOING, 'nodesCaller package a>b'],
  ['b a user', GOING, 'callersDeprecation package a b'],
  ['helper a user', GOING, 'yourUse feature a helper'],
  ['helper b a user', GOING, 'callersDeprecation package a b'],
  ['node wrapper user', GOING, 'wrapperOnly own'],
  ['node wrapper a user', GOING, 'nodesCaller package a'],
  ['node wrapper node', GOING, 'unsettled unknown wrapper'],
  ['direct wrapper user', GOING, 'yourUse feature direct'],
  ['direct wrapper a', GOING, 'yourDependency feature direct'],
  ['direct tool', GOING, 'yourDependency feature direct'],
  ['direct wrapper plugin', NAMED, 'callersUse package plugin direct'],
  ['direct a user', GOING, 'unsettled unknown direct'],
  ['b a user', NAMED, 'unsettled unknown a>b'],
  ['b wrapper a user', GOING, 'unsettled unknown a>b'],
]);
