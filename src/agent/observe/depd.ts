import { parseDepd } from '../../protocol/depd';
import { callSites, fileOf, framesOf, type AnyFunction, type CallSite } from './callSites';
import { areDeprecationsOff } from './deprecationSwitch';
import type { Occurrence } from './occurrence';
import { textField, textOfError, type Fault } from './warningText';

/** The occurrence that a line of depd's stands for, with the live stack cut at the caller it names. */
export function depdOccurrence(text: string, wrapper: AnyFunction): Occurrence | undefined {
  const line = parseDepd(text);
  if (!line) return undefined;
  const { site, message, namespace } = line;
  const sites = callSites(wrapper);
  const named = sites.findIndex(
    (s) => s.getLineNumber() === site?.line && s.getColumnNumber() === site.column,
  );
  const helper = sites[0] && fileOf(sites[0]);
  const start = named >= 0 ? named : sites.findIndex((s) => fileOf(s) !== helper);
  return {
    type: 'DeprecationWarning',
    message,
    sites: sites.slice(Math.max(0, start)),
    trimmed: () => framesOf(sites.slice(0, Math.max(0, start))).filter(({ file }) => file !== helper),
    declaredBy: namespace,
    once: true,
  };
}

/** With a listener for `deprecation`, depd emits an error instead. `sites` start inside depd. */
export function depdEventOccurrence(
  error: object,
  sites: readonly CallSite[],
  fault: Fault,
): Occurrence | undefined {
  const namespace = textField(error, 'namespace', fault);
  if (namespace === undefined || areDeprecationsOff()) return undefined;
  const { message, errorStack } = textOfError(error, fault);
  const helper = sites[0] && fileOf(sites[0]);
  return {
    type: 'DeprecationWarning',
    message: `${namespace} deprecated ${message}`,
    sites: sites.filter((site) => fileOf(site) !== helper),
    errorStack,
    declaredBy: namespace,
    once: true,
  };
}
