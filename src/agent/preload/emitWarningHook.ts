import { apply } from './builtins';
import { withoutAgent } from './errors';

type EmitWarning = (this: unknown, ...args: unknown[]) => unknown;

/**
 * Wraps `process.emitWarning`, since only then is the caller's stack there. `onAccepted` runs once Node
 * has accepted the arguments. Neither callback may throw. Returns a function that unwraps it.
 */
export function hookEmitWarning(
  beforeCall: () => void,
  onAccepted: (args: unknown[], wrapper: EmitWarning) => void,
): () => void {
  const original = Reflect.get(process, 'emitWarning') as EmitWarning;

  // Node trims a warning's stack at `process.emitWarning`, so this frame is not in it.
  function emitWarning(this: unknown, ...args: unknown[]): unknown {
    const subclass = new.target as EmitWarning | undefined;
    let result: unknown;
    beforeCall();
    try {
      result = subclass ? Reflect.construct(original, args, subclass) : apply(original, this, args);
    } catch (error) {
      if (!isBadArgument(error)) throw error;
      // Bad arguments fail the same way twice. The second error has a frame to spare for ours.
      const limit = Error.stackTraceLimit;
      Reflect.set(Error, 'stackTraceLimit', limit + 1);
      try {
        return subclass ? Reflect.construct(original, args, subclass) : apply(original, this, args);
      } catch (deeper) {
        throw withoutAgent(deeper, limit);
      } finally {
        Reflect.set(Error, 'stackTraceLimit', limit);
      }
    }
    onAccepted(args, emitWarning);
    return result;
  }
  Object.defineProperties(emitWarning, {
    name: { value: original.name },
    length: { value: original.length },
  });

  Reflect.set(process, 'emitWarning', emitWarning);
  return () => {
    if (process.emitWarning === emitWarning) Reflect.set(process, 'emitWarning', original);
  };
}

const isBadArgument = (error: unknown) =>
  error instanceof TypeError && (error as NodeJS.ErrnoException).code === 'ERR_INVALID_ARG_TYPE';
