// What the editor loads as `extensionTestsPath`, in every host.
const fs = require('node:fs');
const path = require('node:path');
const { format } = require('node:util');
const Mocha = require('mocha');
const { skipping } = require('./skips');

const { suite, grep, report, name: host } = JSON.parse(process.env.TEST_HOST);
const print = (...args) => fs.appendFileSync(report, `${format(...args)}\n`);

/** Mocha fails a test on any uncaught error in the process, and js-debug has some of its own. */
function ignoringOtherExtensions(start) {
  const root = path.resolve(__dirname, '../..') + path.sep;
  const events = ['uncaughtException', 'unhandledRejection'];
  const editors = events.flatMap((event) => process.listeners(event));
  const runner = start();
  for (const event of events) {
    // The extension host wraps listeners, so Mocha's cannot be removed by name.
    for (const added of process.listeners(event)) if (!editors.includes(added)) process.off(event, added);
    process.on(event, (error) => String(error?.stack).includes(root) && runner.uncaught(error));
  }
  return runner;
}

exports.run = async () => {
  Mocha.reporters.Base.consoleLog = print;
  const mocha = new Mocha({ timeout: 90_000, slow: 30_000, color: false, grep: new RegExp(grep) });
  mocha.rootHooks(skipping(host, print));
  const folder = path.join(__dirname, '..', suite);
  for (const file of fs.readdirSync(folder).sort())
    if (file.endsWith('.test.js')) mocha.addFile(path.join(folder, file));

  try {
    const { passes, failures, pending } = await new Promise((resolve) => {
      const runner = ignoringOtherExtensions(() => mocha.run(() => resolve(runner.stats)));
    });
    print(`${passes} passed, ${failures} failed, ${pending} skipped`);
    if (failures > 0 || passes === 0)
      throw new Error(passes + failures === 0 ? 'No test ran.' : 'Tests failed.');
  } catch (error) {
    print(error.message);
    throw error;
  }
};
