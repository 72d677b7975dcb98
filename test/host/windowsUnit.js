// Runs the unit tests that touch paths under the Windows Node: node test/host/windowsUnit.js [PATTERN]
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { temporaryFolder } = require('../support/files');
const { relay } = require('./relay');
const { testPackages } = require('./tools');
const { spawnWindowsNode, startWine, toWindows } = require('./wine');

const root = path.resolve(__dirname, '../..');
const SPECS = [
  'syntax/*',
  'project/pa*',
  'project/spelling',
  'locate/frames/frames',
  'locate/clues/*',
  'records/*',
  'capture/*/*',
  'model/model',
  'saved/*',
  'agent/environment',
  'cli/*',
  'remedy/parts',
  'remedy/use',
];

async function main(grep = '.') {
  testPackages();
  startWine();
  process.chdir(root);
  const log = path.join(temporaryFolder(), 'log.txt');
  const flush = relay(log);
  const options = [
    '--no-config',
    '--require',
    './test/host/transpile.js',
    '--timeout',
    '300000',
    '--slow',
    '30000',
    '--grep',
    grep,
  ];
  const mocha = toWindows(require.resolve('mocha/bin/mocha.js'));
  console.log('Running test/unit under the Windows Node');
  const [code] = await once(
    spawnWindowsNode([mocha, ...options, ...SPECS.map((spec) => `test/unit/${spec}.test.js`)], {}, log),
    'exit',
  );
  flush();
  return code === 0 && / passing/.test(fs.readFileSync(log, 'utf8')) ? 0 : 1;
}

main(...process.argv.slice(2)).then(process.exit);
