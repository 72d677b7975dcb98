// Builds the agent: one file, in which only the hooks are code, and the rest is a comment.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { parse } = require('@babel/parser');
const esbuild = require('esbuild');

const root = path.join(__dirname, '..');

/** As in src/protocol/channel.ts. */
const AGENT_URL = 'node:internal/node-warnings/agent.js';

/** As in src/agent/preload/restText.ts. */
const COMMENT_START = '//rest:';
const LINE_BREAK = '\f';

/** The function declarations that a start-up with no warnings runs. None may be called before its own line has run. */
const RUN_AT_START = [
  'start',
  'watch',
  'ourPreloads',
  'destinationOf',
  'hookSpawn',
  'mayUse',
  'joinCommand',
  'tapEvents',
  'readListeners',
  'hookEmitWarning',
  'hookUserChange',
  'withCallsTapped',
];

const OUTPUT = {
  minify: true,
  // Lines stay short, as Node prints the line that an uncaught error is thrown from.
  lineLimit: 100,
  // An old Node must be able to parse the agent, in order to find that it is not supported.
  target: 'node10',
  logLevel: 'warning',
};

async function agentPart(options) {
  const { outputFiles, metafile } = await esbuild.build({
    ...OUTPUT,
    absWorkingDir: root,
    bundle: true,
    platform: 'node',
    metafile: true,
    write: false,
    ...options,
  });
  return { text: outputFiles[0].text, exports: Object.values(metafile.outputs)[0].exports };
}

/** A function that runs some modules, and returns what `contents` assigns to `partExports`. */
async function agentFunction(contents, eagerFunctions = []) {
  const { text } = await agentPart({
    stdin: { contents, resolveDir: path.join(root, 'src/agent/preload') },
    // For that target, each class field would otherwise be a call of a helper.
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    minify: false,
    lineLimit: 0,
  });
  const { code } = await esbuild.transform(eagerFunctions.reduce(inParentheses, text), {
    ...OUTPUT,
    format: 'cjs',
  });
  return `function(){var partExports;\n${code}return partExports}`;
}

/** V8 compiles a function in parentheses at once. Any other it parses now, and again at its first call. */
function inParentheses(text, name) {
  const declaration = nodesIn(parse(text).program).find(
    ({ type, id }) => type === 'FunctionDeclaration' && id.name === name,
  );
  if (!declaration) throw new Error(`The agent's hooks declare no function ${name}.`);
  const { start, end } = declaration;
  const anonymous = text.slice(start, end).replace(`function ${name}`, 'function');
  return `${text.slice(0, start)}var ${name} = (${anonymous});${text.slice(end)}`;
}

function nodesIn(node) {
  const children = Object.values(node)
    .flat()
    .filter((value) => value?.type);
  return [node, ...children.flatMap(nodesIn)];
}

/**
 * Every start-up of a program compiles the agent, and so each `require` of main.ts is bundled by itself. In one
 * bundle, esbuild would wrap each module in a function and its exports in getters, which V8 compiles one by one.
 */
async function buildAgent(file) {
  const calls = {
    './preload/start': '(hooksPart())',
    './preload/oldNode': '(oldNodePart())',
    './agent': '(restPart())',
  };
  const main = await agentPart({
    entryPoints: ['src/agent/main.ts'],
    external: Object.keys(calls),
    lineLimit: 0,
  });
  const builtins = await agentPart({ entryPoints: ['src/agent/preload/builtins.ts'], format: 'esm' });
  const hooks = await agentFunction(
    `
    import { ${builtins.exports} } from './builtins';
    import { loadRest } from './restText';
    import { start } from './start';
    restPart = () => loadRest({ ${builtins.exports} });
    partExports = { start };`,
    RUN_AT_START,
  );
  const oldNode = await agentFunction(`
    import { reportUnwatched } from './oldNode';
    partExports = { reportUnwatched };`);
  const rest = await agentPart({
    entryPoints: ['src/agent/agent.ts'],
    target: 'node18',
    banner: { js: '(function(require,module){' },
    footer: { js: '})' },
    external: ['./preload/builtins', '../preload/builtins', './builtins'],
  });
  if ([COMMENT_START, LINE_BREAK, '\r'].some((mark) => rest.text.includes(mark)))
    throw new Error('The rest of the agent has text that its comment cannot carry.');

  const lines = [
    '"use strict";var restPart;',
    `var hooksPart=(${hooks});`,
    `var oldNodePart=${oldNode};`,
    main.text.replace(/require\("(.*?)"\)/g, (call, name) => calls[name] ?? call),
    `function restCarrier(){${COMMENT_START}${rest.text.replaceAll('\n', LINE_BREAK)}`,
    '}',
    `//# sourceURL=${AGENT_URL}\n`,
  ];
  const text = lines.join('\n');
  // src/records/agentFile.ts names its copy after this.
  const hash = createHash('sha256').update(text).digest('hex').slice(0, 8);
  fs.writeFileSync(file, `// build ${hash}\n${text}`);
}

module.exports = { buildAgent };
