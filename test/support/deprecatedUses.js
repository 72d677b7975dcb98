/** One use for each of Node's once-only deprecations whose later callers the command sees. */
const USES = {
  DEP0005: `new Buffer(1)`,
  DEP0025: `require('node:sys')`,
  DEP0030: `require('buffer').SlowBuffer(1)`,
  DEP0040: `require('node:punycode')`,
  DEP0044: `require('util').isArray([])`,
  DEP0047: `require('util').isDate(1)`,
  DEP0060: `require('util')._extend({}, {})`,
  DEP0066: `new (require('http').OutgoingMessage)()._headers`,
  DEP0081: `require('fs').truncateSync(require('fs').openSync('t', 'w'))`,
  DEP0095: `require('timers').enroll({}, 1)`,
  DEP0100: `process.assert(true)`,
  DEP0106: `require('crypto').createCipher('aes192', 'a')`,
  DEP0108: `require('zlib').createGzip().bytesRead`,
  DEP0111: `process.binding('fs')`,
  DEP0118: `require('dns').lookup('', () => {})`,
  DEP0121: `require('net')._setSimultaneousAccepts()`,
  DEP0123: `require('tls').connect({ servername: '127.0.0.1', socket: new (require('stream').PassThrough)() }).on('error', () => {}).destroy()`,
  DEP0125: `require('_stream_wrap')`,
  DEP0144: `module.parent`,
  DEP0147: `require('fs').rmdirSync(require('fs').mkdtempSync('d'), { recursive: true })`,
  DEP0169: `require('url').parse('/a')`,
  DEP0176: `require('fs').R_OK`,
  DEP0179: `require('crypto').Hash('md5')`,
  DEP0180: `new (require('fs').Stats)()`,
  DEP0187: `require('fs').existsSync(undefined)`,
  DEP0190: `require('child_process').spawnSync('exit', ['0'], { shell: true })`,
  DEP0192: `require('_tls_wrap')`,
  DEP0198: `require('crypto').createHash('shake128')`,
  DEP0205: `require('module').register('data:text/javascript,')`,
};
const attempts = Object.values(USES).map((use) => `try { ${use} } catch {}`);
const USING = attempts.join('\n');

module.exports = { USES, USING };
