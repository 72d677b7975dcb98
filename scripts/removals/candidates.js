// What no list of properties shows, mostly from the catalogue's end-of-life entries. Each has a program that
// works for as long as Node has the feature. make.js finds out when that ends, and drops one that never does.

/** `crash` is how the error reads once the feature has gone: a part of its message, and the names of the failing call. */
const CANDIDATES = [
  {
    id: 'fs.Dirent.prototype.path',
    title: 'dirent.path',
    kind: 'value',
    isOnInstance: true,
    code: 'DEP0178',
    program: `assert(fs.readdirSync('.', { withFileTypes: true })[0].path)`,
  },
  {
    id: 'zlib.Gzip.prototype.bytesRead',
    title: 'zlib.bytesRead',
    kind: 'value',
    isFixed: true,
    code: 'DEP0108',
    program: `assert.equal(zlib.createGzip().bytesRead, 0)`,
  },
  {
    id: 'child_process.ChildProcess.prototype._channel',
    title: 'ChildProcess._channel',
    kind: 'value',
    isFixed: true,
    code: 'DEP0129',
    program: `assert(child_process.fork('empty.js')._channel)`,
  },
  {
    id: 'async_hooks.AsyncResource.prototype.asyncResource',
    title: 'the asyncResource of a bound function',
    kind: 'value',
    isFixed: true,
    code: 'DEP0172',
    program: `assert(async_hooks.AsyncResource.bind(() => {}).asyncResource)`,
  },
  {
    id: 'fs.truncate(fd)',
    kind: 'behaviour',
    code: 'DEP0081',
    program: `fs.truncateSync(fs.openSync('file', 'w'))`,
    crash: { message: 'Received type number', calls: ['truncate', 'truncateSync'] },
  },
  {
    id: 'assert.fail(actual, expected)',
    kind: 'behaviour',
    code: 'DEP0094',
    effect: 'the first argument will be taken for the message',
    program: `assert.throws(() => assert.fail(1, 2, 'third'), { message: 'third' })`,
  },
  {
    id: 'entry.kind and the other extra properties of a PerformanceEntry',
    kind: 'behaviour',
    code: 'DEP0152',
    effect: 'this read will give undefined',
    program: `new perf_hooks.PerformanceObserver((list) => process.exit(list.getEntries()[0].kind ? 0 : 1)).observe({ entryTypes: ['gc'] });
      setInterval(() => Array.from({ length: 1e5 }, () => ({})), 1)`,
  },
  {
    id: 'an exit code that is no integer',
    kind: 'behaviour',
    code: 'DEP0164',
    program: `process.exit(false)`,
    crash: { message: 'The "code" argument must be of type number' },
  },
  {
    id: "dns.lookup('')",
    kind: 'behaviour',
    code: 'DEP0118',
    program: `dns.lookup('', () => {})`,
    crash: { message: "'hostname' must be a non-empty string", calls: ['lookup'] },
  },
  {
    id: 'tls.connect({ servername: IP })',
    kind: 'behaviour',
    code: 'DEP0123',
    program: `tls.connect({ servername: '127.0.0.1', socket: new stream.PassThrough() }).on('error', () => {}).destroy()`,
    crash: { message: 'Setting the TLS ServerName to an IP address is not permitted' },
  },
  {
    id: 'worker.terminate(callback)',
    kind: 'behaviour',
    code: 'DEP0132',
    effect: 'the callback will never be called',
    program: `process.exitCode = 1; new worker_threads.Worker('./empty.js').terminate(() => (process.exitCode = 0))`,
  },
  {
    id: 'FileHandle closed by garbage collection',
    kind: 'behaviour',
    code: 'DEP0137',
    effect: 'this leak will throw',
    program: `v8.setFlagsFromString('--expose-gc'); fs.promises.open('empty.js').then(() => {}).then(() => setTimeout(() => (vm.runInNewContext('gc')(), setTimeout(() => {}, 50))))`,
    crash: { message: 'A FileHandle object was closed during garbage collection' },
  },
  {
    id: 'fs.rmdir(path, { recursive: true })',
    kind: 'behaviour',
    code: 'DEP0147',
    program: `fs.mkdirSync('tree/leaf', { recursive: true }); fs.rmdirSync('tree', { recursive: true })`,
    crash: { message: "'options.recursive' is no longer supported" },
  },
  {
    id: 'process.config = value',
    kind: 'behaviour',
    code: 'DEP0150',
    effect: 'this change will throw or be ignored',
    program: `process.config.variables.added = 1; assert(process.config.variables.added)`,
  },
  {
    id: 'the hash option of an RSA-PSS key',
    kind: 'behaviour',
    code: 'DEP0154',
    effect: 'the option will be ignored',
    program: `assert(crypto.generateKeyPairSync('rsa-pss', { modulusLength: 1024, hash: 'sha256' }).publicKey.asymmetricKeyDetails.hashAlgorithm)`,
  },
  {
    id: "process.on('multipleResolves')",
    kind: 'behaviour',
    code: 'DEP0160',
    effect: 'the event will never come',
    program: `process.exitCode = 1; process.on('multipleResolves', () => (process.exitCode = 0)); new Promise((resolve) => (resolve(), resolve()))`,
  },
  {
    id: 'fs.writeFile(path, object)',
    kind: 'behaviour',
    code: 'DEP0162',
    program: `fs.writeFileSync('file', { toString: () => 'text' })`,
  },
  {
    id: 'url.parse() with an invalid port',
    kind: 'behaviour',
    code: 'DEP0170',
    program: `url.parse('git+ssh://git@example.com:shop/cart')`,
    crash: { message: 'Invalid port in url' },
  },
  {
    id: 'a short GCM tag without authTagLength',
    kind: 'behaviour',
    code: 'DEP0182',
    program: `crypto.createDecipheriv('aes-128-gcm', Buffer.alloc(16), Buffer.alloc(12)).setAuthTag(Buffer.alloc(8))`,
    crash: { message: 'Invalid authentication tag length: (?:4|8|1[2-5])$' },
  },
  {
    id: 'REPLServer() without new',
    kind: 'behaviour',
    code: 'DEP0185',
    program: `require('repl').REPLServer({ input: new stream.PassThrough(), output: new stream.PassThrough() }).close()`,
    crash: { message: "Class constructor (?:REPLServer|Recoverable) cannot be invoked without 'new'" },
  },
  {
    id: 'http2Stream.priority()',
    kind: 'behaviour',
    code: 'DEP0194',
    program: `const session = http2.connect('http://localhost', { createConnection: () => new stream.PassThrough() }).on('error', () => {});
      session.request().on('error', () => {}).priority({ weight: 1 }); process.exit()`,
  },
  {
    id: 'CommonJS in a file with no extension',
    title: 'CommonJS in a file with no extension, in a package of the type "module",',
    kind: 'loading',
    program: `fs.writeFileSync('package.json', '{ "type": "module" }'); fs.writeFileSync('bare', 'module.exports = arguments'); require('./bare')`,
  },
  {
    id: 'import … assert',
    kind: 'syntax',
    program: `fs.writeFileSync('a.mjs', "import a from './package.json' assert { type: 'json' };"); import(url.pathToFileURL('a.mjs'))`,
  },
];

/** The codes of rows whose name is not the catalogue's subject. */
const CODES = [
  [/^dgram\./, 'DEP0112'],
  [/^fs\.(?:Read|Write)Stream\.prototype\.open$/, 'DEP0135'],
  [/^http\.OutgoingMessage\.prototype\._header/, 'DEP0066'],
  [/^_stream_wrap$/, 'DEP0125'],
  [/^_stream_/, 'DEP0193'],
  [/^(?:async_wrap|crypto|http_parser|signal_wrap|url|v8)$/, 'DEP0111'],
];

/** Gone from a list of properties, and yet no removal that a program could meet. */
const LEFT_OUT = [
  // Node's own machinery. It reads some of them for each promise.
  /^async_hooks\.AsyncLocalStorage\.prototype\._/,
  /^fs\.Dir\.prototype\./,
  /\.EXTENSIONLESS_FORMAT_/,
  // The docs remove it in Node 24, but no Node since 18 has exported it.
  /^tls\.SecurePair$/,
  // It has moved to the subclasses.
  /^perf_hooks\.PerformanceEntry\.prototype\.detail$/,
];

module.exports = { CANDIDATES, CODES, LEFT_OUT };
