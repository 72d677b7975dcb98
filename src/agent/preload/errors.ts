import { AGENT_URL } from '../../protocol/channel';

/** Takes the agent's frames out of an error that passed through it. */
export function withoutAgent(error: unknown, frames = Infinity): unknown {
  if (error instanceof Error && typeof error.stack === 'string') {
    const lines = error.stack.split('\n').filter((line) => !line.includes(AGENT_URL));
    const stack = lines.filter((line) => !line.startsWith('    at ') || frames-- > 0).join('\n');
    Reflect.set(error, 'stack', stack);
  }
  return error;
}
