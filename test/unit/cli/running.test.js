const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { version } = require('../../../package.json');
const { debianProgram } = require('../../host/system');
const { CLI, MAIN, NODE, SHOP, commandEnv, jsonOf, nodeWarnings } = require('../../support/command');
const { temporaryFolder } = require('../../support/files');
const { execute, preloadFor } = require('../../support/programs');

describe('the command', () => {
  it('leaves stdin, stdout and the exit code to the program, and watches its children and workers', async () => {
    const cwd = temporaryFolder({
      'main.js': `
        process.stdin.pipe(process.stdout);
        require('child_process').spawnSync(process.execPath, ['--no-warnings', 'other.js']);
        new (require('worker_threads').Worker)('./other.js');
        process.exitCode = 7;
      `,
      'other.js': `process.emitWarning('elsewhere');`,
    });
    const { status, stdout, stderr } = await nodeWarnings(
      cwd,
      ['--format=json', '--max-warnings=0', ...MAIN],
      {},
      (child) => child.stdin.end('typed'),
    );
    assert.deepEqual(
      [status, stdout, JSON.parse(stderr).warnings.map(({ count }) => count)],
      [7, 'typed', [2]],
    );
  });

  it('runs a script of the system, such as npm.cmd, with its arguments whole', async () => {
    const cwd = temporaryFolder({
      'main.js': `process.emitWarning(process.argv[2]);`,
      'run.cmd': `@"${NODE}" --no-warnings main.js %*\r\n`,
      run: `#!/bin/sh\nexec "${NODE}" --no-warnings main.js "$@"\n`,
    });
    fs.chmodSync(path.join(cwd, 'run'), 0o755);
    const { warnings } = await jsonOf(cwd, ['--', `.${path.sep}run`, 'two words']);
    assert.deepEqual(
      warnings.map(({ message }) => message),
      ['two words'],
    );
  });

  for (const [signal, status] of [
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ]) {
    it(`passes ${signal} on, still reports, and removes its records`, async function () {
      if (process.platform === 'win32') this.skip();
      const cwd = temporaryFolder({
        'main.js': `process.emitWarning('serving');\nconsole.log('ready');\nsetTimeout(() => {}, 60_000);`,
      });
      const TMPDIR = temporaryFolder();
      const result = await nodeWarnings(cwd, MAIN, { TMPDIR }, (child) =>
        child.stdout.once('data', () => child.kill(signal)),
      );
      assert.deepEqual([result.status, fs.readdirSync(TMPDIR)], [status, []]);
      assert.match(result.stderr, /Warning: serving/);
    });
  }

  it('on a terminal keeps the TTY, passes on one Ctrl+C, and colours its report unless NO_COLOR is set', async function () {
    if (process.platform !== 'linux') this.skip();
    const cwd = temporaryFolder({
      'main.js': `
        let signals = 0;
        process.on('SIGINT', () => signals++ || setTimeout(() => (console.log('signals', String(signals)), process.exit()), 200));
        process.emitWarning('serving');
        console.log('ready', String(process.stdin.isTTY && process.stdout.isTTY));
        setTimeout(() => {}, 60_000);
      `,
    });
    const line = `exec ${[NODE, CLI, ...MAIN].map((word) => `'${word}'`).join(' ')}`;
    const onTerminal = (NO_COLOR) =>
      execute(
        debianProgram(['script'], 'bsdutils'),
        ['-qec', line, '/dev/null'],
        cwd,
        commandEnv({ TERM: 'xterm', NO_COLOR }),
        (child) => child.stdout.once('data', () => child.stdin.write('\x03')),
      );
    const [coloured, plain] = await Promise.all([onTerminal(undefined), onTerminal('1')]);
    assert.match(plain.stdout, /ready true[^]*signals 1[^]*Warning: serving/);
    assert.deepEqual(
      [coloured, plain].map(({ stdout }) => stdout.includes('\x1b[')),
      [true, false],
    );
  });

  it('on a terminal passes on, once, a SIGINT that is sent to it alone', async function () {
    if (process.platform !== 'linux') this.skip();
    const cwd = temporaryFolder({
      'main.js': `
        let signals = 0;
        process.on('SIGINT', () => (signals++, process.kill(process.ppid, 'SIGTERM')));
        process.on('SIGTERM', () => (console.log('signals', String(signals)), process.exit()));
        process.stdin.once('data', () => process.kill(process.ppid, 'SIGINT'));
        console.log('ready');
      `,
    });
    const line = `exec ${[NODE, CLI, ...MAIN].map((word) => `'${word}'`).join(' ')}`;
    const { stdout } = await execute(
      debianProgram(['script'], 'bsdutils'),
      ['-qec', line, '/dev/null'],
      cwd,
      commandEnv(),
      (child) => child.stdout.once('data', () => child.stdin.write('\n')),
    );
    assert.match(stdout, /signals 1/);
  });

  describe('from a shell', function () {
    before(function () {
      if (process.platform !== 'linux') this.skip();
    });
    const WATCHED = `'${NODE}' '${CLI}' --`;

    /** Runs a line of bash with the command in the place of each RUN, and with nothing there. Gives what both printed. */
    async function outputOfBoth(line, files) {
      const [plain, watched] = await Promise.all(
        ['', WATCHED].map((run) => {
          const env = commandEnv({ RUN: run, MAKEFLAGS: undefined });
          return execute('bash', ['-c', line.replaceAll('RUN', run)], temporaryFolder(files), env);
        }),
      );
      assert.equal(watched.stdout, plain.stdout, watched.stderr);
      return plain.stdout;
    }

    const DESCRIPTORS = {
      'a file to write': [`RUN sh -c 'echo one >&3' 3>file; cat file`, 'one\n'],
      'a file to read': [`echo two >file; RUN sh -c 'cat <&9' 9<file`, 'two\n'],
      'a pipe': [`RUN sh -c 'echo three >&4' 4>&1 >/dev/null | cat`, 'three\n'],
      'a copy of stdout': [`RUN sh -c 'echo four >&5' 5>&1 | cat`, 'four\n'],
      'a device': [`RUN sh -c 'echo >&7 && echo five' 7>/dev/null`, 'five\n'],
    };
    for (const [kind, [line, printed]] of Object.entries(DESCRIPTORS)) {
      it(`passes on a descriptor for ${kind}`, async () => assert.equal(await outputOfBoth(line), printed));
    }

    it("passes on none of Node's own descriptors, wherever the inherited ones push those", async () => {
      const redirections = ['', '3>a', '3>a 4>b', '3>a 4>b 5>c', '4>a 9>b 15>c', '3>a 5>b 7>c 11>d'];
      const lines = redirections.map((each) => `RUN ls /proc/self/fd ${each}`);
      assert.match(await outputOfBoth(lines.join('; ')), /^15$/m);
    });

    it("passes on make's pipe for parallel jobs", async () => {
      const Makefile = `all:\n\t@+$(RUN) $(MAKE) -s inner 2>/dev/null\ninner:\n\t@echo $(filter -j%,$(MAKEFLAGS))\n`;
      assert.equal(await outputOfBoth(`${debianProgram(['make'], 'make')} -s -j2`, { Makefile }), '-j2\n');
    });

    const COUNTS_SIGNALS = `let signals = 0;
      for (const name of ['SIGTERM', 'SIGHUP']) process.on(name, () => signals++ || process.kill(+process.env.LEADER, 'SIGUSR2'));
      process.on('SIGUSR2', () => setImmediate(() => (console.log('signals', signals), process.exit())));
      const caught = () => /SigCgt:.*(....)/.exec(require('fs').readFileSync('/proc/' + process.env.LEADER + '/status', 'utf8'))[1];
      const SIGUSR2_BIT = 0x800;
      while (!(parseInt(caught(), 16) & SIGUSR2_BIT));
      process.kill(-process.env.LEADER, process.argv[2]);
      setTimeout(() => {}, 60_000);`;
    /**
     * The command leads a group of its own, and the program waits until it listens.
     * It passes signals on in their order, so SIGUSR2 comes last.
     */
    async function signalsToGroup(signal, wrapper = '') {
      const line = `LEADER=$$ exec ${WATCHED} ${wrapper} '${NODE}' main.js ${signal}`;
      const cwd = temporaryFolder({ 'main.js': COUNTS_SIGNALS });
      return (await execute('setsid', ['--wait', 'sh', '-c', line], cwd, commandEnv())).stdout;
    }

    for (const signal of ['SIGTERM', 'SIGHUP']) {
      it(`does not repeat a ${signal} that went to the whole group`, async () =>
        assert.equal(await signalsToGroup(signal), 'signals 1\n'));
    }

    it("passes the group's signal on to a command that has left the group", async () =>
      assert.equal(await signalsToGroup('SIGTERM', 'setsid'), 'signals 1\n'));

    it('fails a gate around another run of itself, whose warnings it cannot see', async () => {
      const cwd = temporaryFolder({ 'quiet.js': '', 'main.js': `process.emitWarning('inner');` });
      const line = `'${NODE}' quiet.js; ${WATCHED} '${NODE}' --no-warnings main.js`;
      const { status, stderr } = await nodeWarnings(cwd, ['--max-warnings=0', '--', 'sh', '-c', line]);
      assert.match(stderr, /Warning: inner[^]*reports to another node-warnings/);
      assert.equal(status, 1);
    });

    const INTERRUPTED = {
      'stops a script, if the program dies of it': ['', false],
      'lets a script go on, if the program handles it': [
        `process.on('SIGINT', () => process.exit(130));`,
        true,
      ],
    };
    for (const [name, [handler, goesOn]] of Object.entries(INTERRUPTED)) {
      it(`Ctrl+C gives the report, and ${name}`, async () => {
        const cwd = temporaryFolder({
          'main.js': `${handler} process.emitWarning('serving'); console.log('ready'); setTimeout(() => {}, 60_000);`,
          'steps.sh': `${WATCHED} '${NODE}' --no-warnings main.js\necho next step\n`,
        });
        const TMPDIR = temporaryFolder();
        const { stdout } = await execute(
          debianProgram(['script'], 'bsdutils'),
          ['-qec', 'exec bash steps.sh', '/dev/null'],
          cwd,
          commandEnv({ TMPDIR }),
          (child) => child.stdout.once('data', () => child.stdin.write('\x03')),
        );
        assert.match(stdout, /Warning: serving/);
        assert.deepEqual([stdout.includes('next step'), fs.readdirSync(TMPDIR)], [goesOn, []]);
      });
    }
  });

  it("gets its own run's warnings inside a captured terminal, and keeps the user's options", async () => {
    const cwd = temporaryFolder({ 'main.js': `process.emitWarning('limit ' + Error.stackTraceLimit);` });
    const NODE_OPTIONS = `${preloadFor(temporaryFolder(), 'terminal')} --stack-trace-limit=12`;
    assert.equal((await jsonOf(cwd, MAIN, { NODE_OPTIONS })).warnings[0].message, 'limit 12');
  });

  it('turns on pending deprecations when asked', async () => {
    const cwd = temporaryFolder({ 'main.js': `module.parent;` });
    const codes = async (flags) => (await jsonOf(cwd, [...flags, ...MAIN])).warnings.map(({ code }) => code);
    assert.deepEqual([await codes([]), await codes(['--pending-deprecation'])], [[], ['DEP0144']]);
  });

  it('fails on more than --max-warnings', async () => {
    const cwd = temporaryFolder(SHOP);
    const results = await Promise.all(
      ['2', '1'].map((most) => nodeWarnings(cwd, ['--max-warnings', most, ...MAIN])),
    );
    assert.deepEqual(
      results.map(({ status }) => status),
      [0, 1],
    );
    assert.match(results[1].stderr, /more than --max-warnings 1/);
  });

  it('says what it cut at a limit', async () => {
    const cwd = temporaryFolder({ 'main.js': `process.emitWarning('x'.repeat(1e6));` });
    assert.match((await jsonOf(cwd)).notes.join(), /A message was cut at 4,000/);
  });

  it('names a missing command, with no stack', async () => {
    const { status, stderr } = await nodeWarnings(temporaryFolder(), ['--', 'no-such-command']);
    assert.equal(status, 127);
    assert.match(stderr, /node-warnings: command not found: no-such-command\n$/);
  });

  it("names a missing command, and replaces an earlier run's report", async () => {
    const cwd = temporaryFolder({ 'main.js': '' });
    const toFile = ['--format=json', '--output=report.json'];
    await nodeWarnings(cwd, [...toFile, ...MAIN]);
    const { status, stderr } = await nodeWarnings(cwd, [...toFile, '--', 'no-such-command']);
    assert.match(stderr, /command not found/);
    const { watched } = JSON.parse(fs.readFileSync(path.join(cwd, 'report.json'), 'utf8'));
    assert.deepEqual([status, watched], [127, false]);
  });

  it('has --help and --version', async () => {
    const [help, shown] = await Promise.all(
      ['--help', '--version'].map((flag) => nodeWarnings(temporaryFolder(), [flag])),
    );
    assert.match(help.stdout, /^Usage: node-warnings/);
    assert.deepEqual([help.status, shown.stdout], [0, `${version}\n`]);
  });

  const misuses = {
    "Unknown option '--nope'": ['--nope'],
    '--format must be one of': ['--format=xml'],
    '--max-warnings must be a whole number': ['--max-warnings=few'],
    '--update-baseline needs --baseline': ['--update-baseline'],
    'cannot write .: it is a folder': ['--output=.'],
  };
  for (const [cause, flags] of Object.entries(misuses)) {
    it(`refuses ${flags} in one line, before anything is run`, async () => {
      const { status, stdout, stderr } = await nodeWarnings(
        temporaryFolder({ 'main.js': `console.log('ran');` }),
        [...flags, ...MAIN],
      );
      assert.deepEqual([status, stdout, stderr.trimEnd().split('\n').length], [2, '', 1]);
      assert.ok(stderr.includes(cause), stderr);
    });
  }
});
