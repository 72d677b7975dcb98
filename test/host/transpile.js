// Loads the sources under the Windows Node, where tsx cannot: the Windows esbuild does not run under Wine 8.
const fs = require('node:fs');
const typescript = require('typescript');
const { skipping } = require('./skips');

require.extensions['.ts'] = (module, file) => {
  const options = {
    module: 'commonjs',
    target: 'es2022',
    useDefineForClassFields: false,
    esModuleInterop: true,
  };
  module._compile(typescript.transpile(fs.readFileSync(file, 'utf8'), options, file), file);
};

exports.mochaHooks = skipping('windows-unit', console.log);
