// The stacks of the two ways to emit a warning. Each function runs with its hook still on the stack.
import { UNHANDLED_REJECTION } from '../../protocol/pairs';
import type { WatchedEvent } from '../preload/warningHooks';
import { callSites, framesOf, stackInFormatter, type AnyFunction, type CallSite } from './callSites';
import { depdEventOccurrence } from './depd';
import { areDeprecationsOff } from './deprecationSwitch';
import type { Occurrence } from './occurrence';
import { textOfError, type Fault } from './warningText';

export const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** Like Node, leave out the frames of whoever has wrapped `process.emitWarning` after us. */
export const trimPointOf = (ctor: AnyFunction | undefined): AnyFunction =>
  ctor ?? Reflect.get(process, 'emitWarning');

/** The stack of a call of `emitWarning`. */
export function stackOfCall(
  ctor: AnyFunction | undefined,
  wrapper: AnyFunction,
): Pick<Occurrence, 'sites' | 'trimmed' | 'errorStack'> {
  const kept = callSites(trimPointOf(ctor));
  const sites = kept.length > 0 ? kept : callSites(wrapper);
  const errorStack = sites.length === 0 ? stackInFormatter(wrapper) : undefined;
  if (errorStack) return { sites, errorStack };
  return { sites, trimmed: ctor && (() => framesAbove(sites, callSites(wrapper))) };
}

/** Node's first warning of an unhandled rejection has the error's stack as its message. */
export const stackInMessage = ({ type, message, errorStack }: Omit<Occurrence, 'sites'>) =>
  type === UNHANDLED_REJECTION && errorStack === undefined ? { errorStack: message } : undefined;

/** The occurrence that a direct `process.emit` stands for. */
export function eventOccurrence(
  event: WatchedEvent,
  value: unknown,
  listener: AnyFunction,
  fault: Fault,
): Occurrence | undefined {
  const sites = callersOfEmit(callSites(listener));
  if (event === 'deprecation') return isObject(value) ? depdEventOccurrence(value, sites, fault) : undefined;
  if (typeof value === 'string') return { type: 'Warning', message: value, sites };
  const text = isObject(value) ? textOfError(value, fault) : undefined;
  const isDropped = text?.type === 'DeprecationWarning' && areDeprecationsOff();
  return text && !isDropped ? { ...text, sites } : undefined;
}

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
