const fs = require('node:fs');
const path = require('node:path');
const { nodeBinary } = require('../host/tools');
const { temporaryFolder } = require('./files');

/** Has nvm seem to hold a Node, for this process and its children. Returns a function that ends that. */
function installByNvm(major) {
  const { NVM_DIR: before } = process.env;
  process.env.NVM_DIR = temporaryFolder();
  const bin = path.join(process.env.NVM_DIR, `versions/node/v${major}.0.0/bin`);
  fs.mkdirSync(bin, { recursive: true });
  fs.symlinkSync(nodeBinary(major), path.join(bin, path.basename(nodeBinary(major))));
  return () => (before === undefined ? delete process.env.NVM_DIR : (process.env.NVM_DIR = before));
}

module.exports = { installByNvm };
