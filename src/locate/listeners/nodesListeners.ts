// The listeners that Node adds for its callers. Its source is in no file, so they are known by their names and words.
import type { ListenerGroup } from '../../protocol/listeners';

export interface NodeFeature {
  readonly label: string;
  /** The functions whose callers get such listeners. */
  readonly calls: readonly string[];
}

const STREAMS: NodeFeature = { label: 'Node’s stream piping', calls: ['pipe', 'pipeline', 'finished'] };
const SOCKETS: NodeFeature = { label: 'Node’s sockets', calls: [] };
const HTTP: NodeFeature = { label: 'Node’s HTTP', calls: [] };
const FETCH: NodeFeature = { label: 'Node’s fetch', calls: ['fetch', 'Request'] };
const ONCE: NodeFeature = { label: 'Node’s events.once', calls: ['once'] };
const TIMERS: NodeFeature = { label: 'Node’s timers', calls: [] };
const READLINE: NodeFeature = { label: 'Node’s readline', calls: ['createInterface'] };
export const ANY_OF_NODE: NodeFeature = { label: 'Node', calls: [] };

const LISTENERS: readonly (readonly [feature: NodeFeature, name: RegExp, text: RegExp])[] = [
  [STREAMS, /^on(?:unpipe|error|close|finish|data)$/, /\bdebug\('on|\bunpipe\(\);/],
  [STREAMS, /^(?:onend|unpipe|pipeOnDrainFunctionResult)$/, /\bdebug\('(?:onend|unpipe|pipeOnDrain)/],
  [STREAMS, /^on(?:close|closed|error|finish|end|legacyfinish)$/, /callback\.call\(stream|onfinish\(\)/],
  [STREAMS, /^onError$/, /ERR_STREAM_PREMATURE_CLOSE/],
  [STREAMS, /^$/, /\beos\(|\bended = true|new ERR_STREAM_PREMATURE_CLOSE/],
  [HTTP, /^(?:socket(?:\w+Listener|On\w+)|freeSocketErrorListener|emitRequestTimeout)$/, /./],
  [HTTP, /^on(?:Free|Close|Timeout|Remove)$/, /debug\('CLIENT socket on/],
  [HTTP, /^(?:responseOn(?:End|Timeout)|requestOn(?:Finish|Prefinish)|onServerResponseClose)$/, /./],
  [HTTP, /^(?:socketOn(?:Data|End|Close|Drain)|resOnFinish)$/, /^$/],
  [SOCKETS, /^(?:onReadableStreamEnd|onConnectEnd|onConnectSecure|onSocketCloseDestroySSL)$/, /./],
  [FETCH, /^abort$/, /acRef\.deref\(\)/],
  [
    ONCE,
    /^(?:resolver|errorListener|abortListener)$/,
    /eventTargetAgnosticRemoveListener|removeListener\('error', errorListener/,
  ],
  [TIMERS, /^cancelListenerHandler$/, /^$/],
  [READLINE, /^on(?:end|data|error|termend|keypress|resize)$/, /self\[k[A-Z]|self\.emit\('error'/],
];

/** The same for a package that stands in for Node's streams. */
export const standInFeature = (label: string): NodeFeature => ({
  label,
  calls: [...STREAMS.calls, 'pump', 'eos'],
});

export const nodeFeatureOf = ({ name, text = '' }: ListenerGroup): NodeFeature | undefined =>
  LISTENERS.find(([, names, words]) => names.test(name) && words.test(text))?.[0];
