// Gives our SARIF the shape of our JSON. The fields are checked afterwards, as those of any report.
import { fieldsOf, type Manifest as Fields } from '../project/manifests';
import { decoded } from '../project/paths';

const TOOL = 'Node Warnings';
const WHOSE: Partial<Record<string, string>> = { inside: 'package', 'your use of': 'feature' };
/** What a result's text has after the warning's own message. */
const AFTER_MESSAGE =
  /(?: \((?:[^()]*; )?(?:(inside|your use of|raised by) [^()]*|(?:removed in|an error from) Node \d+)\))?(?:\nAlso: .*)?(?:\nIts line is not known\..*)?$/;

const listOf = (value: unknown): Fields[] => (Array.isArray(value) ? value.map(fieldsOf) : []);

/** Takes back the escapes of a SARIF message. */
function textOf(message: unknown): string | undefined {
  const { text } = fieldsOf(message);
  return typeof text === 'string' ? text.replace(/\\([\\[\]])|([{}])\2/g, '$1$2') : undefined;
}

export function sarifAsReport(log: Fields): Fields {
  const runs = listOf(log.runs).filter((run) => driverOf(run).name === TOOL);
  if (runs.length === 0) throw new Error(`it is SARIF, but has no run of ${TOOL}`);
  const invocations = runs.flatMap((run) => listOf(run.invocations));
  const hasFailed = invocations.some(({ executionSuccessful }) => executionSuccessful === false);
  return {
    version: 1,
    warnings: runs.flatMap((run) => {
      const types = new Map(listOf(driverOf(run).rules).map(({ id, name }) => [id, name]));
      return listOf(run.results).map((result) => warningOf(result, types.get(result.ruleId)));
    }),
    gaps: hasFailed ? ['the command failed, or a part of its run was not seen'] : [],
    notes: invocations.flatMap((each) =>
      listOf(each.toolExecutionNotifications).map(({ message }) => textOf(message)),
    ),
  };
}

const driverOf = (run: Fields) => fieldsOf(fieldsOf(run.tool).driver);

function warningOf(result: Fields, type: unknown): Fields {
  const { atLeast, hasSite, packages, warning } = fieldsOf(result.properties);
  const chain = Array.isArray(packages) ? packages.map(packageOf) : [];
  return {
    ...(warning ? fieldsOf(warning) : fromText(result, type, chain.length > 0)),
    count: result.occurrenceCount,
    atLeast,
    chain,
    site: hasSite === false ? undefined : siteOf(result),
  };
}

/** Release 0.3.0 wrote a warning's fields only into the text of its result. */
function fromText({ ruleId, message }: Fields, type: unknown, hasPackage: boolean): Fields {
  const text = textOf(message)?.slice(`${String(type)}: `.length);
  const after = AFTER_MESSAGE.exec(text ?? '');
  return {
    type,
    code: ruleId === type ? undefined : ruleId,
    message: text?.slice(0, after?.index),
    whose: hasPackage ? (WHOSE[after?.[1] ?? ''] ?? 'unknown') : 'own',
  };
}

function packageOf(label: unknown): Fields {
  const [name, version] = typeof label === 'string' ? label.split(' ') : [];
  return { name, version };
}

function siteOf({ locations }: Fields): Fields {
  const { artifactLocation, region } = fieldsOf(listOf(locations)[0]?.physicalLocation);
  const { uri, uriBaseId } = fieldsOf(artifactLocation);
  const { startLine, startColumn, endColumn } = fieldsOf(region);
  const file = typeof uri === 'string' ? decoded(uri) : undefined;
  return { file, base: uriBaseId, line: startLine, column: startColumn, endColumn };
}
