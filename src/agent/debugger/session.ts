import type { Debugger, Runtime, Session } from 'node:inspector';
import { AGENT_URL, HANDLE } from '../../protocol/channel';
import type { Frame } from '../../protocol/frames';
import { LIMITS } from '../../protocol/limits';
import { clip } from '../../protocol/messages';
import { builtin } from '../preload/builtins';

/** Values on their way to the inspector, which can only name what an expression reaches. */
export const sharedWithV8 = Reflect.get(process, Symbol.for(HANDLE)) as Record<string, unknown>;
/** Inside Node's own modules, a plain `Symbol` can be a local name that V8 has optimised away. */
export const SHARED_WITH_V8 = `global.process[global.Symbol.for('${HANDLE}')]`;

const GROUP = 'node-warnings';
const MOST_SCRIPTS = 50_000;

export type ParsedScript = Pick<
  Debugger.ScriptParsedEventDataType,
  'scriptId' | 'url' | 'hash' | 'startLine' | 'startColumn'
>;

let shared: Inspector | undefined;

/**
 * The thread's one session. It stays open for as long as the user's debugger does: when its last debugger
 * goes, V8 throws away the block coverage that the program's test runner may be collecting.
 */
export const inspector = (): Inspector => (shared ??= new Inspector());

/** The same, if it is open already. */
export const openInspector = (): Inspector | undefined => shared;

export function closeInspector(): void {
  shared?.close();
  shared = undefined;
}

/** An inspector session with this thread, whose calls all complete synchronously. */
class Inspector {
  private readonly session: Session = new (builtin('inspector').Session)();
  /** Undefined while the debugger is disabled. */
  private parsed: ParsedScript[] | undefined;
  private wasNeeded = false;
  /** How often the debugger has been enabled since it was last idle. */
  private enablings = 0;

  constructor() {
    this.session.connect();
    this.session.on(
      'Debugger.scriptParsed',
      ({ params: { scriptId, url, hash, startLine, startColumn } }) => {
        const { parsed = [] } = this;
        if (parsed.length >= MOST_SCRIPTS) parsed.splice(0, MOST_SCRIPTS / 2);
        if (url && !url.endsWith('.cdp')) parsed.push({ scriptId, url, hash, startLine, startColumn });
      },
    );
  }

  close(): void {
    this.session.disconnect();
  }

  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the method decides the type
  post<Result>(method: string, params?: object): Result | undefined {
    let result: Result | undefined;
    this.session.post(method, params, (_, value) => (result = value as Result | undefined));
    return result;
  }

  /** The scripts that V8 has compiled, oldest first. The first call enables the debugger, which is slow. */
  scripts(): readonly ParsedScript[] {
    this.wasNeeded = true;
    if (this.parsed) return this.parsed;
    const parsed: ParsedScript[] = (this.parsed = []);
    this.enablings++;
    // V8 skips a script only if every session does, so this leaves the choice to the user's debugger.
    this.post('Debugger.setBlackboxPatterns', { patterns: ['.*'] });
    // By default, V8 keeps the text of every script that has been collected.
    this.post('Debugger.enable', { maxScriptsCacheSize: 0 });
    // Nobody would resume a pause of this session, as at a `debugger` statement.
    this.post('Debugger.setSkipAllPauses', { skip: true });
    return parsed.sort((a, b) => Number(a.scriptId) - Number(b.scriptId));
  }

  /**
   * An enabled debugger is told of each new function, which slows the program. So it is disabled after a
   * single need. Where needs come close together, enabling it for each would cost more.
   */
  disableAfterSingleNeed(): void {
    if (this.enablings === 1) this.disable();
  }

  /** Idle means that nothing has needed it since the last call. */
  disableIfIdle(): void {
    if (!this.wasNeeded) {
      this.disable();
      this.enablings = 0;
    }
    this.wasNeeded = false;
  }

  private disable(): void {
    if (this.parsed) this.post('Debugger.disable');
    this.parsed = undefined;
  }

  idOf(value: unknown): string | undefined {
    sharedWithV8.value = value;
    const id = this.evaluate(`${SHARED_WITH_V8}.value`)?.result.objectId;
    sharedWithV8.value = undefined;
    return id;
  }

  /** Own and internal properties, such as `[[Scopes]]`. */
  property(objectId: string | undefined, name: string): Runtime.RemoteObject | undefined {
    const found = this.post<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId,
      ownProperties: true,
    });
    return [...(found?.result ?? []), ...(found?.internalProperties ?? [])].find((p) => p.name === name)
      ?.value;
  }

  /** A variable of the function that made the closure `fn`. */
  captured(fn: unknown, name: string): string | undefined {
    // V8 shows a function's scopes only to an enabled debugger.
    this.scripts();
    const scopes = this.property(this.idOf(fn), '[[Scopes]]');
    const inScope = (index: string) =>
      this.property(this.property(scopes?.objectId, index)?.objectId, name)?.objectId;
    // Parameters have a scope of their own where one has a default value.
    return inScope('0') ?? inScope('1');
  }

  /** Lets go of the objects that were looked at, which the session would keep alive. */
  release(): void {
    this.post('Runtime.releaseObjectGroup', { objectGroup: GROUP });
  }

  /** The stacks that scheduled the running one. V8 keeps them only while a debugger asks it to. */
  asyncStacks(): Frame[][] {
    const stacks: Frame[][] = [];
    let room: number = LIMITS.frames;
    let trace = this.evaluate('throw 0')?.exceptionDetails?.stackTrace?.parent;
    for (; trace && room > 0; trace = trace.parent) {
      const frames = trace.callFrames.filter(({ url }) => url && url !== AGENT_URL).slice(0, room);
      room -= frames.length;
      stacks.push(
        frames.map(({ url, lineNumber, columnNumber, functionName }) => ({
          file: clip(url),
          line: lineNumber + 1,
          column: columnNumber + 1,
          name: clip(functionName, 200) || undefined,
        })),
      );
    }
    this.release();
    return stacks;
  }

  private evaluate(code: string) {
    return this.post<Runtime.EvaluateReturnType>('Runtime.evaluate', {
      // js-debug keeps `.cdp` scripts out of its list of loaded scripts.
      expression: `${code}\n//# sourceURL=node-warnings.cdp`,
      objectGroup: GROUP,
      silent: true,
      disableBreaks: true,
    });
  }
}
