// The unit tests run in two processes, which must not both install a tool.
const { installTools } = require('./tools');

exports.mochaGlobalSetup = installTools;
