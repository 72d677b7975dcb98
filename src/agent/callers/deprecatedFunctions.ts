import type { Frame } from '../../protocol/frames';
import type { WarningText } from '../../protocol/records';
import { withOwnFrame } from '../observe/argumentTaps';
import { callSites, type AnyFunction, type CallSite } from '../observe/callSites';
import { isSwitchTapInPlace, tapDeprecationSwitch } from '../observe/deprecationSwitch';
import type { Occurrence } from '../observe/occurrence';
import { replaceFunction } from '../observe/properties';
import { NODE_MAJOR } from '../observe/quietCallers';
import { builtin } from '../preload/builtins';
import { withCallsTapped } from '../preload/taps';
import type { Counter } from '../record/tallies';
import { CallCounter, type CallersHost } from './callCounter';
import { siblingsOf, tapNodesOwn } from './nodesFunctions';

/** A program can make deprecated functions without end. */
const MOST_KEPT = 200;
const NODES_WRAPPER: Frame = { file: 'node:internal/util', line: 1, column: 1, name: 'deprecated' };

interface Known {
  readonly fn: WeakRef<AnyFunction>;
  readonly text: WarningText;
}

/** The later calls of all that `util.deprecate` wraps, in Node and in packages. */
export class DeprecatedFunctions {
  private readonly calls: CallCounter;
  /** Those that Node has warned of, or whose code it has. The latest is first. */
  private warned: Known[] = [];
  /** Node warns once for each code, so it never names the second function that has one. */
  private readonly waitingByCode = new Map<string, Known[] | 'warned'>();
  private readonly codedCounters = new Set<Counter>();
  /** A function that we do not know was called. If it is a first call, Node's warning follows at once. */
  private isCallUnexplained = false;
  private hasMissedCall = false;
  private isSwitchTapped = false;
  /** On Node 18, the functions that have a proxy in front of them. */
  private readonly proxied = new WeakSet<AnyFunction>();

  constructor(private readonly host: CallersHost) {
    this.calls = new CallCounter(host);
  }

  /** For the command: learns of each function as it is made. Node 18 reads no switch, so there each gets a proxy. */
  wrapDeprecate(): void {
    const tapped = (fn: AnyFunction) => {
      this.proxied.add(fn);
      return withCallsTapped(fn, (hook) => this.calls.see(hook, (sites) => this.callOf(fn, sites)));
    };
    const made = (fn: unknown, [original, message, code]: readonly unknown[]) => {
      if (typeof code === 'string')
        this.host.guard(() => this.declare(fn as AnyFunction, String(message), code));
      return NODE_MAJOR < 20 && fn !== original ? tapped(fn as AnyFunction) : fn;
    };
    replaceFunction(builtin('util'), 'deprecate', (deprecate) =>
      withOwnFrame(deprecate, () => undefined, made),
    );
    if (NODE_MAJOR < 20) tapNodesOwn(tapped);
  }

  /** Returns whether later calls will be seen. */
  watch(occurrence: Occurrence, counter: Counter): boolean {
    const isInReach =
      NODE_MAJOR >= 20 || (occurrence.ctor !== undefined && this.proxied.has(occurrence.ctor));
    if (this.calls.isOver || !isInReach) return false;
    if (!occurrence.isUnreported) this.learnFrom(occurrence);
    if (occurrence.type !== 'DeprecationWarning') return false;
    this.calls.counters.add(counter);
    if (occurrence.code !== undefined) this.codedCounters.add(counter);
    if (NODE_MAJOR >= 20 && !this.isSwitchTapped) this.tapSwitch();
    return true;
  }

  finish(): void {
    this.settle();
    const isLost = this.isSwitchTapped && !this.calls.isOver && !isSwitchTapInPlace();
    if (isLost) this.calls.giveUp('the program redefined process.noDeprecation');
  }

  /** A call that Node kept quiet about, of a function that we do not know, had one of the codes that have warned. */
  private settle(): void {
    this.hasMissedCall ||= this.isCallUnexplained;
    if (!this.hasMissedCall) return;
    for (const counter of this.codedCounters) this.host.recorder.tallies.setHiddenCallers(counter, 'once');
  }

  stop(): void {
    this.calls.stop();
  }

  private tapSwitch(): void {
    this.isSwitchTapped = true;
    const describe = (sites: CallSite[]) => this.describeRead(sites);
    this.calls.undos.push(tapDeprecationSwitch((hook) => this.calls.see(hook, describe)));
  }

  private declare(fn: AnyFunction, message: string, code: string): void {
    const known = { fn: new WeakRef(fn), text: { type: 'DeprecationWarning', code, message } };
    const waiting = this.waitingByCode.get(code) ?? [];
    if (waiting === 'warned') this.add([known]);
    else this.waitingByCode.set(code, [known, ...waiting].slice(0, MOST_KEPT));
  }

  private learnFrom({ type, code, message, ctor }: Occurrence): void {
    this.isCallUnexplained = false;
    if (!ctor) return;
    const first = { fn: ctor, text: { type, code, message } };
    const waiting = code === undefined ? undefined : this.waitingByCode.get(code);
    if (code !== undefined) this.waitingByCode.set(code, 'warned');
    if (typeof waiting === 'object') this.add(waiting);
    this.add([first, ...siblingsOf(first.text)].map(({ fn, text }) => ({ fn: new WeakRef(fn), text })));
  }

  private add(known: readonly Known[]): void {
    this.warned = [...known, ...this.warned.filter(({ fn }) => fn.deref())].slice(0, MOST_KEPT);
  }

  /** All wrappers have the same code, so the one that runs is found by asking V8 for the caller of each. */
  private describeRead([reader, ...sites]: CallSite[]): Occurrence | 'innocent' | undefined {
    const isWrapper = reader?.getFileName() === NODES_WRAPPER.file;
    if (!isWrapper) return 'innocent';
    const [caller] = sites;
    const isRunning = (fn: AnyFunction | undefined) => {
      const [itsCaller] = fn ? callSites(fn, 1) : [];
      return (
        itsCaller !== undefined &&
        itsCaller.getPosition() === caller?.getPosition() &&
        itsCaller.getFileName() === caller.getFileName()
      );
    };
    const fn = this.warned.map((known) => known.fn.deref()).find(isRunning);
    if (fn) return this.callOf(fn, sites);
    this.settle();
    this.isCallUnexplained = true;
    return undefined;
  }

  private callOf(ctor: AnyFunction, sites: CallSite[]): Occurrence | undefined {
    const text = this.warned.find(({ fn }) => fn.deref() === ctor)?.text;
    return text?.type === 'DeprecationWarning'
      ? { ...text, sites, ctor, trimmed: () => [NODES_WRAPPER] }
      : undefined;
  }
}
