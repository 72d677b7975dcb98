// The kinds of use that can be told from a file's syntax.
import type { Node } from '@babel/types';
import { isCallee, loadedBy, type Code } from '../../syntax/code';
import { isCall, isMember, nameOf } from '../../syntax/nodes';
import { contextOf, expressionsIn, headOf, shapeOf } from './callShape';

/** `changed` is a use that may be the same one in another form. Only a run can tell. */
export type Presence = 'present' | 'changed' | 'gone';

export interface Match {
  readonly node: Node;
  readonly presence: Exclude<Presence, 'gone'>;
}

export interface Pattern {
  /** How it reads in a sentence: `util.isArray`. */
  readonly label: string;
  /** A file that has none of these words need not be parsed. */
  readonly words: readonly string[];
  /** Loading a package that has it at the top level of a file is enough to raise the warning. */
  readonly isLoad?: boolean;
  matchesIn(code: Code): Match[];
}

const LONGEST_LABEL = 60;

const present = (node: Node): Match => ({ node, presence: 'present' });
const lastName = (api: string) => api.slice(api.lastIndexOf('.') + 1);

/** For a deprecation of a whole module or function, whatever it is given. `subject` is the catalogue's. */
export function patternOfSubject(subject: string): Pattern | undefined {
  const modules = [...subject.matchAll(/^node:(\w+) module$|require\('node:(\w+)'\)/g)].map(
    ([, named, required]) => named ?? required ?? '',
  );
  if (modules.length > 0) return modulePattern(modules);
  const apis = subject.split(', ').map((each) => /^(?:new )?([\w.]+)(?:\(\)| constructor)?$/.exec(each)?.[1]);
  return apis[0]
    ? apiPattern(
        apis.filter((api) => api !== undefined),
        { isFunction: subject.includes('()') },
      )
    : undefined;
}

/** For what a later Node removes, such as `buffer.SlowBuffer`. Any use of that breaks, and not only a call. */
export const patternOfRemoval = (api: string): Pattern | undefined =>
  /^\w+(?:\.\w+)+$/.test(api) ? apiPattern([api], { isFunction: true, isRemoved: true }) : undefined;

function modulePattern(modules: readonly string[]): Pattern {
  return {
    label: `require('${modules[0]}')`,
    words: modules,
    isLoad: true,
    matchesIn: ({ nodes }) => nodes.filter((node) => modules.includes(loadedBy(node) ?? '')).map(present),
  };
}

function apiPattern(apis: readonly string[], { isFunction = false, isRemoved = false }): Pattern {
  const names = apis.map(lastName);
  const [first = ''] = apis;
  const [owner = ''] = first.split('.');
  // Only calling a class is deprecated: `Buffer.from` and `instanceof fs.Stats` are fine.
  const isClass = !isRemoved && /^[A-Z][a-z]/.test(lastName(first));
  // Packages such as safe-buffer pass a global on.
  const isGlobal = owner === first;
  const isApi = (origin: string) => apis.includes(isGlobal ? lastName(origin) : origin);
  // webpack and its kin hand a module on by number, so its members could be read from any object.
  const handsOn = new RegExp(`exports\\s*=\\s*require\\(["'](?:node:)?${owner}["']`);

  return {
    label: isClass ? `new ${first}()` : first,
    words: names,
    matchesIn(code) {
      const isHandedOn = !isGlobal && handsOn.test(code.text);
      return code.nodes.flatMap((node): Match | [] => {
        const name = isMember(node) ? nameOf(node.property, node.computed) : undefined;
        const mayBeApi =
          names.includes(name ?? '') || (node.type === 'Identifier' && !isPropertyName(node, code));
        if (!mayBeApi || (isClass && !isCallee(node, code))) return [];
        if (isFunction && isOnlyNamed(node, code)) return [];
        const origins = code.originsOf(node);
        if (origins.some(isApi)) return present(node);
        return isHandedOn && name && origins.length === 0 ? { node, presence: 'changed' } : [];
      });
    },
  };
}

/** `const extend = util._extend` calls nothing. What is done with `extend` is found by itself. */
function isOnlyNamed(node: Node, code: Code): boolean {
  const [, parent, outer] = code.outwardFrom(node);
  if (parent?.type === 'VariableDeclarator') return true;
  return parent?.type === 'ImportSpecifier' || outer?.type === 'ObjectPattern';
}

function isPropertyName(node: Node, code: Code): boolean {
  const parent = code.parentOf(node);
  return (
    parent !== undefined &&
    ((isMember(parent) && parent.property === node) || ('key' in parent && parent.key === node))
  );
}

/**
 * For a warning that depends on how something is used. The same expression is the use. One of the same name is
 * a changed use, unless the installed release, in `neighbours`, has it too: that one did not warn.
 */
export function patternOfExpression(
  node: Node,
  own: Code,
  neighbours: (word: string) => Code[],
): Pattern | undefined {
  const head = headOf(node, own);
  if (head === undefined || /^(?:call|apply|require|<own>)$/.test(head)) return undefined;
  const word = head.startsWith('<own>') ? '[' : head.replaceAll('[]', '');
  const describe = (each: Node, code: Code) => ({
    node: each,
    shape: shapeOf(each, code),
    context: contextOf(each, code),
  });
  const namesakesIn = (code: Code) =>
    expressionsIn(code)
      .filter((each) => headOf(each, code) === head)
      .map((each) => describe(each, code));

  const offender = describe(node, own);
  const others = neighbours(word)
    .flatMap(namesakesIn)
    .filter(({ context }) => context !== offender.context);
  const isUnique = others.every(({ shape }) => shape !== offender.shape);
  const written = own.text.slice(node.start ?? 0, node.end ?? 0).replace(/\s+/g, ' ');
  // The first argument tells `socket.on('connect', …)` from the package's other calls of `on`.
  const labels = isCall(node)
    ? [written, written.replace(/,.*/, ', …)'), `one call of ${head}(…)`]
    : [written];

  return {
    label: labels.find(({ length }) => length <= LONGEST_LABEL) ?? head,
    words: [word],
    matchesIn: (code) =>
      namesakesIn(code).flatMap(({ node: each, shape, context }): Match | [] => {
        const isSameShape = shape === offender.shape;
        if (isSameShape && (isUnique || context === offender.context)) return present(each);
        const isKnown = others.some(
          (other) => other.shape === shape && (!isSameShape || other.context === context),
        );
        return isKnown ? [] : { node: each, presence: 'changed' };
      }),
  };
}
