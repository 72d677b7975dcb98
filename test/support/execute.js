const { execFile } = require('node:child_process');

/** Runs a program without the variables of the Node and the editor that run the tests. */
function execute(command, args, cwd, env, onStart) {
  const clean = Object.fromEntries(
    Object.entries(process.env).filter(([key]) => !/^(NODE_|VSCODE_)/.test(key)),
  );
  return new Promise((resolve) => {
    const options = { cwd, env: { ...clean, ...env }, timeout: 120_000, maxBuffer: 2 ** 28 };
    const child = execFile(command, args, options, (_, stdout, stderr) =>
      resolve({ stdout, stderr, status: child.exitCode, signal: child.signalCode }),
    );
    onStart?.(child);
  });
}

module.exports = { execute };
