import type { DebugProtocol } from '@vscode/debugprotocol';
import { isInNodeModules } from '../../protocol/frames';
import { LIMITS } from '../../protocol/limits';
import type { Origin } from '../../protocol/records';
import type { PausePoint } from '../../protocol/runs';

const EXPECTED_FOR_MS = 5000;

/** The pauses that agents have been told to make, until their sessions stop. */
export class ExpectedPauses {
  private expected: { readonly origin: Origin; readonly point: PausePoint; readonly at: number }[] = [];

  add(origin: Origin, point: PausePoint): void {
    this.expected = [...this.fresh(), { origin, point, at: Date.now() }];
  }

  take({ pid, thread }: Origin): PausePoint | undefined {
    const found = this.fresh().find(
      ({ origin }) => (pid ?? origin.pid) === origin.pid && thread === origin.thread,
    );
    this.expected = this.fresh().filter((pause) => pause !== found);
    return found?.point;
  }

  private fresh() {
    return this.expected.filter(({ at }) => Date.now() - at < EXPECTED_FOR_MS);
  }
}

/**
 * Makes VS Code select the user's frame at a pause on a warning. No API selects a frame, but VS Code
 * takes the first that is not de-emphasised, and a tracker sees each message before it is passed on.
 */
export class PauseFocus {
  private point: PausePoint | undefined;

  constructor(private readonly takeExpected: () => PausePoint | undefined) {}

  stopped(body: DebugProtocol.StoppedEvent['body']): void {
    this.point = body.reason === 'pause' ? this.takeExpected() : undefined;
    // The editor shows the description beside the thread, and the text when that is hovered over.
    if (this.point) body.description = body.text = this.point.reason;
  }

  /** VS Code chooses from the first 20 frames, and the user's may be deeper. */
  requestingStack(args: DebugProtocol.StackTraceArguments): void {
    if (this.point && !args.startFrame && args.levels) args.levels = Math.max(args.levels, LIMITS.frames);
  }

  stack(frames: readonly DebugProtocol.StackFrame[]): void {
    if (!this.point) return;
    const { file, line } = this.point;
    const live = frames.slice(
      0,
      indexOr(
        frames.findIndex((f) => f.presentationHint === 'label'),
        frames.length,
      ),
    );
    const isSite = (frame: DebugProtocol.StackFrame) =>
      frame.line === line && frame.source?.path?.toLowerCase() === file?.toLowerCase();
    const isOwn = (frame: DebugProtocol.StackFrame) =>
      isFile(frame) && !isInNodeModules(frame.source?.path ?? '');
    const target = [isSite, isOwn, isFile].map((test) => live.findIndex(test)).find((index) => index >= 0);

    for (const frame of live.slice(0, target ?? 0)) {
      frame.presentationHint = 'subtle';
      if (frame.source) frame.source = { ...frame.source, presentationHint: 'deemphasize' };
    }
  }
}

const indexOr = (index: number, fallback: number) => (index < 0 ? fallback : index);

/** Node's sources and the agent's have a made-up path in angle brackets. */
const isFile = ({ source }: DebugProtocol.StackFrame) =>
  source?.path !== undefined && !source.path.startsWith('<');
