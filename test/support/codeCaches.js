// What can happen to a file of a code cache.
const fs = require('node:fs');

function change(file, edit) {
  fs.writeFileSync(file, edit(fs.readFileSync(file)));
}

function withByteFlipped(bytes, share) {
  bytes[Math.floor(bytes.length * share)] ^= 0xff;
  return bytes;
}

const DAMAGE = {
  'is empty': () => '',
  'is cut short': (bytes) => bytes.subarray(0, -1000),
  'has a wrong byte in the bytecode': (bytes) => withByteFlipped(bytes, 0.55),
  'has a wrong byte near its end': (bytes) => withByteFlipped(bytes, 0.99),
  'has another format': (bytes) =>
    Buffer.from(bytes.toString('latin1').replace('cache 1', 'cache 2'), 'latin1'),
};
module.exports = { DAMAGE, change };
