import { deprecationOf, factsOf } from './catalogue';

export interface Advice {
  /** A page and section of Node's API docs. */
  readonly section: string;
  readonly text: string;
}

const TIMER = 'timers.html#settimeoutcallback-delay-args';

/** Node's warnings other than deprecations, by code or type. */
const BY_NAME = new Map<string | undefined, Advice>(
  Object.entries({
    MaxListenersExceededWarning: {
      section: 'events.html#emittersetmaxlistenersn',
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
    'Accessing non-existent property',
    {
      section: 'modules.html#cycles',
      text: 'Two modules require each other. Move what they share into a third.',
    },
  ],
];

export function adviceFor({
  type,
  code,
  message,
}: {
  type: string;
  code?: string;
  message: string;
}): Advice | undefined {
  return (
    BY_NAME.get(code) ?? BY_NAME.get(type) ?? BY_MESSAGE.find(([start]) => message.startsWith(start))?.[1]
  );
}

type Described = Parameters<typeof adviceFor>[0];

/** What a warning means and what to do, as plain text. */
export function explain(warning: Described): string | undefined {
  const deprecation = deprecationOf(warning.code);
  if (!deprecation) return adviceFor(warning)?.text;
  const { subject, replacement } = deprecation;
  return `${subject}: ${factsOf(deprecation)}${replacement ? ` Instead: ${replacement}` : ''}`;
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
