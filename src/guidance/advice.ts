import { deprecationOf, factsOf } from './catalogue';
import { experimentAdvice } from './experiments';
import { leakAdvice, type LeakFacts } from './leaks';

export interface Advice {
  /** A page and section of Node's API docs. */
  readonly section: string;
  readonly text: string;
}

/** A FileHandle that the collector closes. Node has removed its tolerance of that, and not a feature. */
export const UNCLOSED_FILE = 'DEP0137';

const LISTENERS = 'events.html#emittersetmaxlistenersn';
const TIMER = 'timers.html#settimeoutcallback-delay-args';

/** Node's warnings other than deprecations, by code or type. */
const BY_NAME = new Map<string | undefined, Advice>(
  Object.entries({
    MaxListenersExceededWarning: {
      section: LISTENERS,
      text: 'Listeners are added again and again. Remove each listener when it is done, or raise the limit.',
    },
    TimeoutOverflowWarning: {
      section: TIMER,
      text: 'A timer holds at most 2,147,483,647 ms (24.8 days), and a longer one fires at once. Wait in steps.',
    },
    TimeoutNegativeWarning: {
      section: TIMER,
      text: 'A negative delay fires at once. Clamp it with Math.max(0, delay).',
    },
    TimeoutNaNWarning: {
      section: TIMER,
      text: 'The delay is not a number, so the timer fires at once. Check where it comes from.',
    },
    ExperimentalWarning: {
      section: 'documentation.html#stability-index',
      text: 'The feature can change in any release. Pin your Node version, or move to one where it is stable.',
    },
    PromiseRejectionHandledWarning: {
      section: 'process.html#event-rejectionhandled',
      text: 'The promise rejected before it had a handler. Attach one at once, or await the promises together.',
    },
    UnhandledPromiseRejectionWarning: {
      section: 'process.html#event-unhandledrejection',
      text: 'Nothing handles this rejection. Await the promise in a try block, or add a catch().',
    },
    UnsupportedWarning: {
      section: 'process.html#nodejs-warning-names',
      text: 'Node ignores this option or feature. Remove it, or use a build of Node that has it.',
    },
    SecurityWarning: {
      section: 'process.html#nodejs-warning-names',
      text: 'This option weakens what protects the process. Drop it unless the program needs it.',
    },
    MaxPerformanceEntryBufferExceededWarning: {
      section: 'perf_hooks.html#performanceclearmarksname',
      text: 'Performance entries are piling up. Clear marks and measures once they are read.',
    },
    MODULE_TYPELESS_PACKAGE_JSON: {
      section: 'packages.html#syntax-detection',
      text: 'Add "type": "module" to the nearest package.json, or give the file the extension .mjs or .mts.',
    },
  }),
);

const LOAD_AS_MODULE: Advice = {
  section: 'packages.html#determining-module-system',
  text: 'The file has import or export, but was loaded as CommonJS. Give it the extension .mjs or .mts, or use require in it.',
};

/** Those that have the plain type `Warning`, and no code. */
const BY_MESSAGE: readonly (readonly [string, Advice])[] = [
  [
    'Setting the NODE_TLS_REJECT_UNAUTHORIZED',
    {
      section: 'cli.html#node_tls_reject_unauthorizedvalue',
      text: 'Certificates go unchecked. Trust the one you need through NODE_EXTRA_CA_CERTS instead.',
    },
  ],
  [
    'Detected unsettled top-level await',
    {
      section: 'esm.html#top-level-await',
      text: 'Nothing is left that could settle this promise. Make sure that every path resolves or rejects it.',
    },
  ],
  [
    'Closing file descriptor',
    { section: 'fs.html#class-filehandle', text: 'Close the FileHandle in a finally block.' },
  ],
  [
    "Label '",
    {
      section: 'console.html#consoletimelabel',
      text: 'A timer with this label is still running. End it with console.timeEnd() first, or give each call a label of its own.',
    },
  ],
  [
    "No such label '",
    {
      section: 'console.html#consoletimeendlabel',
      text: 'No timer with this label is running. Call console.time() with the same label first, and end it only once.',
    },
  ],
  [
    "Count for '",
    {
      section: 'console.html#consolecountresetlabel',
      text: 'Nothing has been counted under this label. Call console.count() with it first, or drop the reset.',
    },
  ],
  [
    'Setting the NODE_DEBUG',
    {
      section: 'cli.html#node_debugmodule',
      text: 'The log can hold passwords and tokens. Unset NODE_DEBUG when you have finished debugging.',
    },
  ],
  [
    "The 'NO_COLOR' env",
    {
      section: 'cli.html#force_color1-2-3',
      text: 'The two variables contradict each other. Unset one of them.',
    },
  ],
  [
    'Using insecure HTTP parsing',
    {
      section: 'cli.html#--insecure-http-parser',
      text: 'Invalid headers are accepted, which allows request smuggling. Drop the option, and mend the peer that sends them.',
    },
  ],
  ['Failed to load the ES module', LOAD_AS_MODULE],
  ['To load an ES module', LOAD_AS_MODULE],
  [
    'Accessing non-existent property',
    {
      section: 'modules.html#cycles',
      text: 'Modules require each other in a circle, so one is read before it has exported this. Move what they share into a module of its own.',
    },
  ],
];

interface Described extends LeakFacts {
  readonly type: string;
  readonly code?: string;
  readonly message: string;
  readonly blameRule?: string;
  readonly origins?: readonly { readonly node?: string }[];
}

export function adviceFor(warning: Described): Advice | undefined {
  const { type, code, message, blameRule, origins } = warning;
  const onLeak = leakAdvice(warning);
  if (onLeak) return { section: LISTENERS, text: onLeak };
  const node = origins?.[0]?.node;
  if (blameRule === 'nodeVersion') return nodeVersionAdvice(node);
  return (
    (type === 'ExperimentalWarning' ? experimentAdvice(message, node) : undefined) ??
    BY_NAME.get(code) ??
    BY_NAME.get(type) ??
    BY_MESSAGE.find(([start]) => message.startsWith(start))?.[1]
  );
}

function nodeVersionAdvice(node: string | undefined): Advice {
  const version = node ? `Node ${node.replace('v', '')}` : 'this version of Node';
  return {
    section: 'process.html#processversion',
    text: `The package does not support ${version}, or soon will not. Run the program on a Node version that it supports.`,
  };
}

/** What a warning means and what to do, as plain text. */
export function explain(warning: Described): string | undefined {
  const deprecation = deprecationOf(warning.code);
  if (!deprecation) return adviceFor(warning)?.text;
  const { subject, replacement, removed } = deprecation;
  const facts =
    warning.code === UNCLOSED_FILE ? `From Node ${removed} this throws an error.` : factsOf(deprecation);
  return `${subject}: ${facts}${replacement ? ` Instead: ${replacement}` : ''}`;
}

/** What all warnings of one code, or else of one type, have in common. */
export function describeRule({ type, code }: Described): { short: string; full: string } {
  const subject = deprecationOf(code)?.subject;
  const short = subject ? `${subject} is deprecated` : code ? `${type} ${code}` : type;
  return {
    short,
    full: explain({ type, code, message: '' }) ?? `A Node process raised this warning as it ran: ${short}.`,
  };
}
