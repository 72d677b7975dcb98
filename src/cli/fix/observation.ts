// Turns a run of the command into what a fix needs to know of it.
import { explain } from '../../guidance/advice';
import { deprecationOf } from '../../guidance/catalogue';
import { bySite } from '../../model/grouping';
import { blameLabel, oneLine, splitMessage, whoseText } from '../../report/words/labels';
import { isOnlyForNote } from '../../model/removal';
import { lastingKeyOf } from '../../model/lastingKey';
import type { Warning } from '../../model/warning';
import type { ProjectFolders } from '../../project/folders';
import { isInsidePackage, problemOf } from '../../remedy/search/ask';
import type { Finding, Observation, OwnCall } from '../../remedy/fix/types';
import { placeText } from '../../baseline/labels';
import type { Options } from '../options';
import { readSettings } from '../settings';
import { watchedIn, type Outcome } from '../watch';

const LONGEST_SUBJECT = 100;

export function observationOf(
  outcome: Outcome,
  options: Options,
  project: ProjectFolders,
): Omit<Observation, 'hasTimedOut'> {
  const { store, exitCode, loaded, trial } = outcome;
  store.setMutes(readSettings(project.root).mutes);
  const { notices } = store.view;
  const warnings = store.view.warnings.filter((warning) => !isOnlyForNote(warning, options));
  // A fix is how a deprecation that is called too often to watch comes to an end.
  const hindering = new Set([...notices].filter((notice) => notice !== 'deprecatedCallsCut'));
  const { gaps, sawProgram } = watchedIn(outcome, hindering, options);
  const findings = [...warnings].sort(bySite).map((warning) => findingOf(warning, warnings, project.cwd));
  const unsteady =
    trial?.ending === 'unsteady' ? ['the command does not give the same result each time'] : [];
  const later = trial && { version: trial.node.version.slice(1), passes: trial.ending !== 'fails' };
  return {
    exitCode,
    findings,
    loaded,
    later,
    gaps: [...(options.allowUnwatched && sawProgram ? [] : gaps), ...unsteady],
  };
}

function findingOf(warning: Warning, all: readonly Warning[], cwd: string): Finding {
  const ownCall = ownCallOf(warning);
  const { replacement } = deprecationOf(warning.code) ?? {};
  return {
    key: lastingKeyOf(warning),
    unplacedKey: ownCall && lastingKeyOf({ ...warning, site: undefined }),
    label: labelOf(warning),
    place: placeText(warning, cwd),
    isCrash: warning.breakage?.hasCrashed === true && !warning.origins.some(({ triedFrom }) => triedFrom),
    problem: problemToSearch(warning, all),
    ownCall,
    advice: {
      reason: ownCall
        ? 'It is in your own code, and needs a change that no quick fix can make.'
        : (whoseText(warning) ?? 'Nothing ties it to a package or to a line of yours.'),
      next: replacement
        ? `Use instead: ${replacement}`
        : (explain(warning) ??
          (warning.breakage
            ? 'Find the cause on the later Node, and change the code.'
            : 'Change the code that raises it, or mute the warning.')),
    },
  };
}

/** Where a failure names no package, a run can still show whether a release of the test runner ends it. */
function problemToSearch(warning: Warning, all: readonly Warning[]): Finding['problem'] {
  if (isInsidePackage(warning)) return problemOf(warning, all);
  const tool = warning.breakage?.tool;
  return tool && problemOf({ ...warning, chain: [tool] }, all);
}

function labelOf(warning: Warning): string {
  const { type, code, message, breakage } = warning;
  const name = code ?? (type === 'Warning' || breakage ? '' : `${type}:`);
  const subject = (breakage ? undefined : deprecationOf(code)?.subject) ?? splitMessage(message).lead;
  const blame = blameLabel(warning);
  return oneLine(`${name} ${oneLine(subject, LONGEST_SUBJECT)}${blame ? ` (${blame})` : ''}`);
}

function ownCallOf({ whose, site, code }: Warning): OwnCall | undefined {
  if (whose !== 'own' || !site || site.archived) return undefined;
  const { file, line, column, snapshot } = site;
  return { code, file, line, column, text: snapshot.text };
}
