// The rewrite for each deprecation. docs/reference.md lists them in the same order.
import type { Node } from '@babel/types';
import { loadedBy, specifierIn } from '../../syntax/code';
import { isMember, nameOf, textValueOf, withoutCasts } from '../../syntax/nodes';
import { propertyOf } from '../../syntax/values';
import { endOf, insertion, replaceHead, startOf } from './edits';
import { renamedTo } from './renaming';
import { asTypeTest, type TypeTest } from './typeTests';
import { isRewrite, type Refusal, type Rewrite, type Rule, type TextEdit, type Use } from './types';
import { isItemOf, isResultOf, keysOf, sourceOf, typeOf } from './values';

type Doubt = Pick<Rewrite, 'caveat' | 'needsWarning'>;

const withDoubt = (answer: Rewrite | Refusal, doubt: Doubt | undefined) =>
  isRewrite(answer) ? { ...answer, ...doubt } : answer;

const replaceNode = (node: Node, text: string): TextEdit => ({
  start: startOf(node),
  end: endOf(node),
  text,
});

/** A rule for the APIs that match. */
function forApi(api: RegExp, rule: (use: Use, name: string) => Rewrite | Refusal | undefined): Rule {
  return (use) => (use.api !== undefined && api.test(use.api) ? rule(use, use.api) : undefined);
}

/** `to` may name a group of `from`, as `$1`. */
const rename = (from: RegExp, to: string, caveat?: string): Rule =>
  forApi(from, (use, api) => withDoubt(renamedTo(api.replace(from, to), use), { caveat }));

const typeTest = (name: string, test: TypeTest): Rule =>
  forApi(new RegExp(`^util\\.${name}$`), (use) => asTypeTest(test, use));

const typeofTest = (name: string) => typeTest(`is${name}`, { test: `typeof x === '${name.toLowerCase()}'` });

/** Only calling a class is deprecated. */
const whenCalled =
  (rule: Rule): Rule =>
  (use) =>
    use.call && use.call.arguments.length > 0 ? rule(use) : undefined;

const bufferFactory = forApi(/^(?:buffer\.)?Buffer$/, (use) => {
  const args = use.call?.arguments ?? [];
  const [first, second] = args.map((each) => typeOf(each, use.code));
  if (first === 'number')
    return args.length === 1
      ? renamedTo('Buffer.alloc', use)
      : { refusal: 'Buffer.alloc() would fill the buffer with the second argument, which Buffer() ignores' };
  // With a size, an encoding makes both throw.
  if (first !== undefined || second === 'string') return renamedTo('Buffer.from', use);
  const doubting = (factory: string, caveat: string) =>
    withDoubt(renamedTo(factory, use), { caveat, needsWarning: true });
  const ofData = doubting('Buffer.from', 'it throws if the argument is a number');
  const ofSize = doubting('Buffer.alloc', 'it throws if the argument is not a number');
  return isRewrite(ofData) && isRewrite(ofSize) && args.length === 1 ? { ...ofData, rival: ofSize } : ofData;
});

const slowBuffer = forApi(/^buffer\.SlowBuffer$/, (use) =>
  use.call?.arguments.length
    ? renamedTo('Buffer.allocUnsafeSlow', use)
    : { refusal: 'it is used as a class there, and not called with a size' },
);

const extend = forApi(/^util\._extend$/, (use) => {
  const args = use.call?.arguments;
  if (!args || args.length > 2 || args.some(({ type }) => type === 'SpreadElement'))
    return {
      refusal:
        'it may get a third argument, which util._extend() ignores and Object.assign() would copy from',
    };
  const [target, source] = args;
  const newKeys = keysOf(source)?.filter((key) => !keysOf(target)?.includes(key));
  const isOrderKept = source?.type === 'NullLiteral' || (newKeys !== undefined && newKeys.length <= 1);
  if (isOrderKept && target && typeOf(target, use.code) === 'object') return renamedTo('Object.assign', use);
  const caveat = isOrderKept
    ? 'it treats a target that is no object differently'
    : `it ${newKeys ? '' : 'also copies symbols and the characters of a string, and '}adds new keys in the opposite order`;
  return withDoubt(renamedTo('Object.assign', use), { caveat });
});

/** `force` is not added, as `rmdir` fails on a missing path too. */
const recursiveRmdir = forApi(/^fs\.(?:promises\.)?rmdir(?:Sync)?$/, (use, api) => {
  const [folder, given] = use.call?.arguments ?? [];
  if (!given) return undefined;
  const options = sourceOf(given, use.code);
  const recursive = propertyOf(options, 'recursive');
  const isKnown = keysOf(options)?.every((key) => /^(?:recursive|maxRetries|retryDelay)$/.test(key));
  if (!isKnown || recursive?.type !== 'BooleanLiteral' || !recursive.value)
    return {
      refusal: 'its options are not plainly `recursive: true`, and others may mean something else to fs.rm()',
    };
  const isFolder = isResultOf(/^fs\.(?:promises\.)?mkdtemp(?:Sync)?$/, folder, use.code);
  const isCertain = isFolder && options === withoutCasts(given);
  const caveat = isCertain ? undefined : 'it also removes a plain file, where rmdir fails';
  return withDoubt(renamedTo(api.replace('rmdir', 'rm'), use), { caveat });
});

const truncate = forApi(/^fs\.truncate(?:Sync)?$/, (use, api) => {
  const isDescriptor = isResultOf(/^fs\.openSync$/, use.call?.arguments[0], use.code);
  const doubt = { caveat: 'it takes only a file descriptor, and no path', needsWarning: true };
  return withDoubt(renamedTo(api.replace('.', '.f'), use), isDescriptor ? undefined : doubt);
});

const fips = forApi(/^crypto\.fips$/, ({ node, code }) => {
  if (!isMember(node) || node.computed) return undefined;
  const [, parent, outer] = code.outwardFrom(node);
  if (parent?.type !== 'AssignmentExpression' || parent.left !== node)
    return { replacement: 'crypto.getFips()', edits: [replaceNode(node.property, 'getFips()')] };
  const isPlain = /^\s*=\s*$/.test(code.text.slice(endOf(node), startOf(parent.right)));
  if (!isPlain || outer?.type !== 'ExpressionStatement')
    return { refusal: 'the assignment is not a plain statement' };
  const call = { start: startOf(node.property), end: startOf(parent.right), text: 'setFips(' };
  return { replacement: 'crypto.setFips()', edits: [call, insertion(endOf(parent), ')')] };
});

const pssOptions = forApi(/^crypto\.generateKeyPair(?:Sync)?$/, ({ call, code }) => {
  const [type, options] = call?.arguments ?? [];
  if (textValueOf(type) !== 'rsa-pss' || options?.type !== 'ObjectExpression') return undefined;
  const edits = options.properties.flatMap((part) => {
    const key = part.type === 'ObjectProperty' ? nameOf(part.key, part.computed) : undefined;
    if (part.type !== 'ObjectProperty' || !/^(?:hash|mgf1Hash)$/.test(key ?? '')) return [];
    return replaceNode(part.key, `${key}Algorithm${part.shorthand ? `: ${code.textOf(part.value)}` : ''}`);
  });
  const isClear = keysOf(options)?.every((key) => !key.endsWith('Algorithm'));
  return isClear && edits.length > 0
    ? { replacement: 'hashAlgorithm and mgf1HashAlgorithm', edits }
    : undefined;
});

const addNew = (classes: RegExp): Rule =>
  forApi(classes, ({ call, code }, api) => {
    if (call?.type !== 'CallExpression') return undefined;
    const { callee } = call;
    // In `new require('zlib').Gzip()`, the `new` would belong to `require`.
    const hasCall = /^[^(].*\(/s.test(code.text.slice(startOf(call), endOf(callee)));
    const edits = [replaceHead(code, call, startOf(call), hasCall ? 'new (' : 'new ')];
    return {
      replacement: `new ${api}()`,
      edits: hasCall ? [...edits, insertion(endOf(callee), ')')] : edits,
    };
  });

/** The edit that makes a load name another module, with or without `node:` as before. */
function otherModule({ node, code }: Use, from: RegExp, to: string): TextEdit | undefined {
  const [specifier, name] = [specifierIn(node), loadedBy(node) ?? ''];
  if (!specifier || !from.test(name) || code.apiOf(node) !== name) return undefined;
  return { start: endOf(specifier) - 1 - name.length, end: endOf(specifier) - 1, text: to };
}

const renameModule =
  (from: RegExp, to: string): Rule =>
  (use) => {
    const edit = otherModule(use, from, to);
    return edit && { replacement: `the ${to} module`, edits: [edit] };
  };

const STREAM_CLASSES = ['Readable', 'Writable', 'Duplex', 'Transform', 'PassThrough'];

const streamClass: Rule = (use) => {
  const { node, code } = use;
  const name = STREAM_CLASSES.find((each) => loadedBy(node) === `_stream_${each.toLowerCase()}`);
  const edit = name && otherModule(use, /./, 'stream');
  if (!edit) return undefined;
  const replacement = `stream.${name}`;
  if (node.type === 'CallExpression' && node.callee.type !== 'Import')
    return { replacement, edits: [edit, { start: endOf(node) - 1, end: endOf(node), text: `).${name}` }] };
  const [only, another] = node.type === 'ImportDeclaration' ? node.specifiers : [];
  if (only?.type !== 'ImportDefaultSpecifier' || another)
    return { refusal: 'it is not imported as a whole class' };
  const local = code.textOf(only);
  return {
    replacement,
    edits: [replaceNode(only, local === name ? `{ ${name} }` : `{ ${name} as ${local} }`), edit],
  };
};

/** For a property of one of Node's objects. Where other objects have the name too, `isNodes` says if this one is sure to be Node's. */
function property(from: string, to: string, isNodes?: (object: Node, use: Use) => boolean): Rule {
  return (use) => {
    const { node, call } = use;
    if (!isMember(node) || node.computed || nameOf(node.property) !== from) return undefined;
    const isCertain = isNodes?.(node.object, use) ?? true;
    return {
      replacement: call ? `.${to}()` : `.${to}`,
      caveat: isCertain ? undefined : `another kind of object that reaches this line may have no \`${to}\``,
      needsWarning: true,
      edits: [replaceNode(node.property, to)],
    };
  };
}

const isZlibStream = (object: Node, { code }: Use) => isResultOf(/^zlib\./, object, code);
const isDirent = (object: Node, { code }: Use) =>
  isItemOf(/^fs\.(?:promises\.)?(?:read|open)dir/, object, code);

const either =
  (first: Rule, second: Rule): Rule =>
  (use) =>
    first(use) ?? second(use);

const MORE_MODULES = 'it also lists the modules with an underscore or a slash in their names';

export const RULES: ReadonlyMap<string | undefined, Rule> = new Map(
  Object.entries({
    DEP0005: whenCalled(bufferFactory),
    DEP0025: renameModule(/^sys$/, 'util'),
    DEP0030: slowBuffer,
    DEP0044: rename(/^util\.isArray$/, 'Array.isArray'),
    DEP0045: typeofTest('Boolean'),
    DEP0046: rename(/^util\.isBuffer$/, 'Buffer.isBuffer'),
    DEP0047: rename(/^util\.isDate$/, 'util.types.isDate'),
    DEP0048: typeTest('isError', {
      test: `Object.prototype.toString.call(x) === '[object Error]' || x instanceof Error`,
      globals: ['Object', 'Error'],
    }),
    DEP0049: typeofTest('Function'),
    DEP0050: typeTest('isNull', { test: 'x === null' }),
    DEP0051: typeTest('isNullOrUndefined', {
      test: 'x === null || x === undefined',
      once: 'x == null',
      globals: ['undefined'],
    }),
    DEP0052: typeofTest('Number'),
    DEP0053: typeTest('isObject', { test: `x !== null && typeof x === 'object'` }),
    DEP0054: typeTest('isPrimitive', {
      test: `x === null || (typeof x !== 'object' && typeof x !== 'function')`,
    }),
    DEP0055: rename(/^util\.isRegExp$/, 'util.types.isRegExp'),
    DEP0056: typeofTest('String'),
    DEP0057: typeofTest('Symbol'),
    DEP0058: typeTest('isUndefined', { test: 'x === undefined', globals: ['undefined'] }),
    DEP0059: rename(/^util\.log$/, 'console.log', 'it prints no timestamp'),
    DEP0060: extend,
    DEP0063: property('writeHeader', 'writeHead'),
    DEP0066: property('_headers', 'getHeaders()'),
    DEP0081: whenCalled(truncate),
    DEP0093: fips,
    DEP0100: rename(/^process\.assert$/, 'assert.ok', 'it throws an AssertionError, with another code'),
    DEP0108: property('bytesRead', 'bytesWritten', isZlibStream),
    DEP0115: rename(/^crypto\.(?:prng|rng|pseudoRandomBytes)$/, 'crypto.randomBytes'),
    DEP0129: property('_channel', 'channel'),
    DEP0141: either(property('inputStream', 'input'), property('outputStream', 'output')),
    DEP0142: rename(/^repl\._builtinLibs$/, 'module.builtinModules', MORE_MODULES),
    DEP0147: recursiveRmdir,
    DEP0154: pssOptions,
    DEP0176: rename(/^fs\.([FRWX]_OK)$/, 'fs.constants.$1'),
    DEP0178: property('path', 'parentPath', isDirent),
    DEP0179: whenCalled(rename(/^crypto\.Hash$/, 'crypto.createHash')),
    DEP0181: whenCalled(rename(/^crypto\.Hmac$/, 'crypto.createHmac')),
    DEP0184: addNew(/^zlib\.(?:(?:De|In)flate(?:Raw)?|G(?:un)?zip|Unzip|Brotli(?:C|Dec)ompress)$/),
    DEP0185: addNew(/^repl\.(?:REPLServer|Recoverable)$/),
    DEP0191: rename(/^repl\.builtinModules$/, 'module.builtinModules', MORE_MODULES),
    DEP0192: renameModule(/^_tls_wrap$/, 'tls'),
    DEP0193: streamClass,
  }),
);
