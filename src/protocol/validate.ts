import { SIGHTINGS } from './frames';
import { HIDDEN_CALLERS, NOTICES, VERSION, type AgentRecord } from './records';
import {
  badField,
  flag,
  integer,
  isObject,
  list,
  object,
  oneOf,
  optional,
  positive,
  text,
  type Shape,
} from './shapes';

const excerpt = optional((value) => list(text)(value) && (value as unknown[]).length === 2);
const hiddenCallers = optional(oneOf(HIDDEN_CALLERS));
const place = { line: integer, column: integer, excerpt };
const frame = object({
  ...place,
  file: text,
  name: optional(text),
  mapped: flag,
  unplaced: optional((value) => value === 'changed' || value === 'compiled'),
  original: optional(object({ ...place, source: text })),
});

const listenerGroup = object({
  count: integer,
  name: text,
  text: optional(text),
  isBound: flag,
  isLast: flag,
  frame: optional(frame),
});

const SHAPES = new Map<unknown, Shape>(
  Object.entries<Shape>({
    process: {
      pid: integer,
      thread: integer,
      node: text,
      script: optional(text),
      cwd: optional(text),
      target: optional(integer),
      packageScript: optional(text),
      command: optional(object({ id: text, cwd: text, label: text })),
    },
    stack: {
      id: integer,
      frames: list(frame),
      created: optional(list(frame)),
      async: optional(list(list(frame))),
      rejected: optional(list(frame)),
      cycle: optional(list(frame)),
      packages: optional(list(text)),
      raisedBy: optional(frame),
      wrapped: optional(text),
      declaredBy: optional(text),
      loaded: optional(list(text)),
      listeners: optional(
        object({ event: optional(text), count: integer, isEventTarget: flag, groups: list(listenerGroup) }),
      ),
      required: optional(list(text)),
      suspicion: optional(
        object({
          sighting: oneOf(SIGHTINGS),
          id: optional(text),
          errorName: optional(text),
          reads: optional(list(frame)),
        }),
      ),
    },
    warning: {
      id: integer,
      stack: integer,
      type: text,
      code: optional(text),
      message: text,
      detail: optional(text),
      atLeast: flag,
      hiddenCallers,
      isUnreported: flag,
    },
    count: {
      id: integer,
      count: positive,
      atLeast: flag,
      hiddenCallers,
      varied: flag,
      growth: optional(object({ peak: integer, left: optional(integer), isCollected: flag, isSteady: flag })),
    },
    batch: {},
    // The ticket becomes a file name.
    ask: { id: integer, ticket: (value) => typeof value === 'string' && /^[\w-]{1,80}$/.test(value) },
    notice: { notice: oneOf(NOTICES) },
    caveat: { name: text, engines: optional(text) },
    loaded: { name: text },
    fault: { cause: text },
  } satisfies Record<AgentRecord['kind'], Shape>),
);

/** The record on a line, or the reason why there is none. */
export function parseRecord(line: string): AgentRecord | string {
  let value: unknown;
  try {
    value = JSON.parse(line);
  } catch {
    return 'it is not whole JSON (cut off, or interleaved with another)';
  }
  if (!isObject(value)) return 'it is not an object';
  const shape = SHAPES.get(value.kind);
  if (!shape) return 'its kind is unknown';
  if (value.kind === 'process' && value.version !== VERSION) {
    return `its version is ${JSON.stringify(value.version)}, not ${VERSION} (open a new terminal)`;
  }
  const field = badField(shape, value);
  return field ? `its field "${field}" is invalid` : (value as unknown as AgentRecord);
}
