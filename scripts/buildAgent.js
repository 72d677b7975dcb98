// Builds the agent: one file, in which only the hooks are code, and the other parts are a comment.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { parse } = require('@babel/parser');
const esbuild = require('esbuild');

const root = path.join(__dirname, '..');

/** As in src/protocol/channel.ts. */
const AGENT_URL = 'node:internal/node-warnings/agent.js';

/** As in src/agent/preload/carriedParts.ts. */
const CARRIED_PARTS = {
  oldNode: { entry: 'src/agent/preload/oldNode.ts', target: 'node10' },
  cache: { entry: 'src/agent/preload/restCache.ts', target: 'node18' },
  rest: { entry: 'src/agent/agent.ts', target: 'node18' },
};

/** The function declarations that a start-up with no warnings runs. None may be called before its own line has run. */
const RUN_AT_START = [
  'start',
  'watch',
  'ourPreloads',
  'destinationOf',
  'mayUse',
  'joinCommand',
  'workingDirectory',
  'installHooks',
  'hookWarnings',
  'tapEvents',
  'tapped',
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

/** A function that runs the hooks' modules, and returns what main.ts needs of them. */
async function hooksFunction() {
  const builtins = await agentPart({ entryPoints: ['src/agent/preload/builtins.ts'], format: 'esm' });
  const contents = `
    import { ${builtins.exports} } from './builtins';
    import { loadPart } from './carriedParts';
    import { start } from './start';
    sharedBuiltins = () => ({ ${builtins.exports} });
    hooks = { start, loadPart };`;
  const { text } = await agentPart({
    stdin: { contents, resolveDir: path.join(root, 'src/agent/preload') },
    minify: false,
    lineLimit: 0,
  });
  const { code } = await esbuild.transform(RUN_AT_START.reduce(inParentheses, text), {
    ...OUTPUT,
    format: 'cjs',
  });
  return `function(){if(hooks)return hooks;var sharedBuiltins;\n${code}return hooks}`;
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

/** A function of `require` and `module`, between the marks by which `sourceOf` finds it. */
async function carriedPart([name, { entry, target }]) {
  const { text } = await agentPart({
    entryPoints: [entry],
    target,
    banner: { js: '(function(require,module){' },
    footer: { js: '})' },
    external: ['./preload/builtins', '../preload/builtins', './builtins'],
  });
  if (/<\/?part /.test(text)) throw new Error(`The agent's part ${name} has text that looks like a mark.`);
  return `<part ${name}>${withoutCommentEnds(text)}</part ${name}>`;
}

/** The same code, in which no star is followed by a slash. That happens at the end of a pattern, or in a string. */
function withoutCommentEnds(code) {
  const patterns = nodesIn(parse(code).program).filter(({ type }) => type === 'RegExpLiteral');
  const lastCharacters = patterns.map(({ start, pattern }) => start + pattern.length);
  const result = code.replaceAll('*/', (_, star) => (lastCharacters.includes(star) ? '*(?:)/' : '*\\/'));
  // It throws if the pair stood anywhere else.
  parse(result);
  return result;
}

/**
 * Every start-up of a program compiles the agent, and so each `require` of main.ts is bundled by itself. In one
 * bundle, esbuild would wrap each module in a function and its exports in getters, which V8 compiles one by one.
 */
async function buildAgent(file) {
  const calls = {
    './preload/start': '(hooksPart())',
    './preload/oldNode': `(hooksPart().loadPart('oldNode'))`,
    './agent': `(hooksPart().loadPart('rest'))`,
  };
  const main = await agentPart({
    entryPoints: ['src/agent/main.ts'],
    external: Object.keys(calls),
    lineLimit: 0,
  });
  const parts = await Promise.all(Object.entries(CARRIED_PARTS).map(carriedPart));
  // Past its first line, V8 skips a block comment faster than a line comment.
  const carrier = ['function carrier(){/*', ...parts, '*/}'].join('\n');
  const lines = [
    `"use strict";var hooks,BUILT_LENGTH=${carrier.length};`,
    `var hooksPart=(${await hooksFunction()});`,
    main.text.replace(/require\("(.*?)"\)/g, (call, name) => calls[name] ?? call),
    carrier,
    `//# sourceURL=${AGENT_URL}\n`,
  ];
  const text = lines.join('\n');
  // src/records/agentFile.ts names its copy after this.
  const hash = createHash('sha256').update(text).digest('hex').slice(0, 8);
  fs.writeFileSync(file, `// build ${hash}\n${text}`);
}

module.exports = { buildAgent };
