import { callSites, framesOf, type AnyFunction, type CallSite } from './callSites';
import type { Capture } from './capture';
import { depdEventOccurrence, depdOccurrence } from './depd';
import type { FileHandles } from './fileHandles';
import { textOfArguments, textOfError, type Occurrence } from './occurrence';

/** Turns what each hook saw into an occurrence. Each method runs with its hook still on the stack. */
export class Emissions {
  constructor(private readonly capture: Capture) {}

  /** A call of `emitWarning`. Returns whether Node will deliver it as an event. */
  called(args: unknown[], wrapper: AnyFunction, fileHandles: FileHandles): boolean {
    const { capture } = this;
    const [warning] = args;
    const text: Omit<Occurrence, 'sites'> = isObject(warning)
      ? textOfError(warning, this.fault)
      : textOfArguments(args, this.fault);
    const isDeprecation = text.type === 'DeprecationWarning';
    if (isDeprecation && process.noDeprecation) {
      capture.recorder.notice('deprecationsOff');
      return false;
    }

    // Like Node, leave out the frames of whoever has wrapped `process.emitWarning` after us.
    const { ctor, errorStack } = text;
    const above: AnyFunction = ctor ?? Reflect.get(process, 'emitWarning');
    if (errorStack || !capture.repeated(text, (depth) => callSites(above, depth))) {
      let sites = callSites(above);
      if (sites.length === 0) sites = callSites(wrapper);
      const trimmed = ctor && (() => framesAbove(sites, callSites(wrapper)));
      capture.occurred({ ...text, sites, trimmed, opened: fileHandles.openingOf(text) });
    }
    return !isDeprecation || !process.throwDeprecation;
  }

  emitted(event: 'warning' | 'deprecation', value: unknown, listener: AnyFunction): void {
    const sites = callersOfEmit(callSites(listener));
    const occurrence =
      event === 'warning'
        ? this.directWarning(value, sites)
        : isObject(value) && depdEventOccurrence(value, sites, this.fault);
    if (occurrence) this.capture.occurred(occurrence);
  }

  /** A write to stderr that may be depd's. */
  wrote(text: string, wrapper: AnyFunction): void {
    const occurrence = depdOccurrence(text, wrapper);
    if (occurrence) this.capture.occurred(occurrence);
  }

  private readonly fault = (cause: string) => this.capture.recorder.fault(cause);

  private directWarning(value: unknown, sites: readonly CallSite[]): Occurrence | undefined {
    if (typeof value === 'string') return { type: 'Warning', message: value, sites };
    const text = isObject(value) ? textOfError(value, this.fault) : undefined;
    return !text || (text.type === 'DeprecationWarning' && process.noDeprecation)
      ? undefined
      : { ...text, sites };
  }
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

function framesAbove(kept: readonly CallSite[], all: readonly CallSite[]) {
  const [first] = kept;
  const end = all.findIndex(
    (site) => site.getPosition() === first?.getPosition() && site.getFileName() === first.getFileName(),
  );
  return framesOf(all.slice(0, Math.max(0, end)));
}

/** Drops the frames of `emit` itself and of the libraries that wrap it. */
function callersOfEmit(sites: readonly CallSite[]): CallSite[] {
  const isEmit = (site: CallSite) => site.getTypeName() === 'process' && /emit$/i.test(nameOf(site));
  const start = sites.findIndex((site) => site.getFileName() !== 'node:events' && !isEmit(site));
  return start < 0 ? [] : sites.slice(start);
}

const nameOf = (site: CallSite) => site.getMethodName() ?? site.getFunctionName() ?? '';
