// Tries steps against the user's command, keeps those that prove themselves, and undoes the others.
import { idOf } from '../search/labels';
import type { Installation } from '../types';
import { applyStep } from './apply';
import { DiskFull, install, StepFailure } from './install';
import type { Journal } from './journal';
import { remarksOn } from './remarks';
import { changesOf, type Effects, type Finding, type FixHost, type Observation, type Step } from './types';

/** The steps that spoiled an attempt, or all of its steps where that is not known. */
interface Failure {
  readonly suspects: readonly Step[];
  /** Each of the suspects is known to be at fault. */
  readonly isCertain: boolean;
  /** What happened, as the end of a sentence. */
  readonly reason: string;
}

const hasWarning = ({ findings }: Observation, { key, unplacedKey }: Finding) =>
  findings.some((other) => other.key === key || other.key === unplacedKey);

export const STILL_THERE = 'the warning was still there';

/** Whether any of a step's warnings is missing from a run. A step that the user chose may be for none that the command raises. */
const endsAWarning = (step: Step, run: Observation) =>
  step.findings.length === 0 || step.findings.some((finding) => !hasWarning(run, finding));

export class Trials {
  readonly kept: Step[] = [];
  readonly undone: { readonly step: Step; readonly reason: string }[] = [];
  /** The runs after each attempt that was kept, starting with the one before any. */
  private readonly runs: Observation[];
  /** By a warning's key, and then by what was tried for it. */
  private readonly failures = new Map<string, Record<string, string>>();
  private readonly releasesThatWarn = new Map<string, Set<string>>();
  private readonly effects = new Map<Step, Effects>();
  /** The packages and the files that the kept steps have changed. */
  private readonly changed = new Set<string>();
  private readonly installsCleanly = new Map<string, boolean>();
  /** Something has been undone since the last run. */
  private isUnconfirmed = false;

  constructor(
    readonly first: Observation,
    private readonly host: FixHost,
    private readonly journal: Journal,
  ) {
    this.runs = [first];
  }

  /** The run that shows the project with the steps that have been kept. */
  get current(): Observation {
    return this.runs.at(-1) ?? this.first;
  }

  /** Each warning that some run had and the current one has not, as it was first seen, with what became of it. */
  get missing(): { readonly finding: Finding; readonly isEnded: boolean }[] {
    return this.runs.flatMap(({ findings }, index) =>
      findings
        .filter(
          (finding) => ![...this.runs.slice(0, index), this.current].some((run) => hasWarning(run, finding)),
        )
        .map((finding) => ({ finding, isEnded: this.hasEnded(finding) }))
        .filter(({ finding, isEnded }) => isEnded || !this.isStillInRewrittenFile(finding)),
    );
  }

  /** The releases on the way to a warning, in all the runs that raised it. */
  warnedWith({ key }: Finding): string[] {
    return [...(this.releasesThatWarn.get(key) ?? [])];
  }

  failuresOf({ key }: Finding): Readonly<Record<string, string>> {
    return this.failures.get(key) ?? {};
  }

  /** All at once first, which takes one run if all is well. A failure is narrowed down by halves. */
  async tryAll(given: readonly Step[]): Promise<void> {
    const isNeeded = ({ findings }: Step) =>
      findings.length === 0 || findings.some((each) => hasWarning(this.current, each));
    const steps = given.filter(isNeeded);
    const failure = steps.length > 0 ? await this.attempt(steps) : undefined;
    if (!failure) return;
    if (failure.isCertain || steps.length === 1) {
      for (const step of failure.suspects) this.reject(step, failure.reason);
      await this.tryAll(steps.filter((step) => !failure.suspects.includes(step)));
      return;
    }
    const half = Math.ceil(steps.length / 2);
    await this.tryAll(steps.slice(0, half));
    await this.tryAll(steps.slice(half));
  }

  /** Runs the command once more if the last thing done was an undo. Returns what is wrong with that run. */
  async confirm(): Promise<string | undefined> {
    if (!this.isUnconfirmed) return undefined;
    const run = await this.run();
    const fault = this.faultOf(run);
    if (!fault) this.runs.push(run);
    return fault;
  }

  private async attempt(steps: readonly Step[]): Promise<Failure | undefined> {
    const installations = await this.installationsToCheck(steps);
    this.journal.prepare(
      changesOf(steps),
      steps.flatMap(({ edit }) => edit?.file ?? []),
    );
    const checkpoint = this.journal.checkpoint();
    const failure =
      (await this.apply(steps)) ??
      (await this.checkCleanInstall(steps, installations)) ??
      (await this.prove(steps));
    if (!failure) return undefined;
    this.host.onProgress(`Undoing, as ${failure.reason}`);
    await this.journal.restore(checkpoint);
    this.isUnconfirmed = true;
    return failure;
  }

  private async apply(steps: readonly Step[]): Promise<Failure | undefined> {
    for (const step of steps) {
      this.host.onProgress(step.title);
      const reason = await this.failureOf(async () => {
        this.effects.set(step, await applyStep(step, this.journal, this.host.signal));
      });
      if (reason) return { suspects: [step], isCertain: true, reason };
    }
    return undefined;
  }

  /** A project that had no clean install before is not held to one. */
  private async installationsToCheck(steps: readonly Step[]): Promise<Installation[]> {
    const byRoot = new Map(changesOf(steps).map(({ installation }) => [installation.root, installation]));
    for (const [root, installation] of byRoot)
      if (!this.installsCleanly.has(root))
        this.installsCleanly.set(root, !(await this.cleanStepFailure(installation)));
    return [...byRoot.values()].filter(({ root }) => this.installsCleanly.get(root));
  }

  private async checkCleanInstall(
    steps: readonly Step[],
    installations: readonly Installation[],
  ): Promise<Failure | undefined> {
    for (const installation of installations) {
      const reason = await this.cleanStepFailure(installation);
      if (reason) return { suspects: steps, isCertain: false, reason };
    }
    return undefined;
  }

  private async cleanStepFailure({ checkCleanInstall, root }: Installation): Promise<string | undefined> {
    return checkCleanInstall && this.failureOf(() => install(checkCleanInstall, root, this.host.signal));
  }

  /** Keeps the steps if the command passes and each has ended a warning. */
  private async prove(steps: readonly Step[]): Promise<Failure | undefined> {
    const run = await this.run();
    const fault = this.faultOf(run);
    if (fault) return { suspects: steps, isCertain: false, reason: fault };
    const useless = steps.filter((step) => !endsAWarning(step, run));
    if (useless.length > 0) return { suspects: useless, isCertain: true, reason: STILL_THERE };
    for (const step of steps) this.keep(step, run);
    this.runs.push(run);
    this.isUnconfirmed = false;
    return undefined;
  }

  private keep(step: Step, run: Observation): void {
    const effects = this.effects.get(step) ?? { moved: [], lockFormats: [] };
    for (const name of [step.subject, ...effects.moved]) this.changed.add(name);
    this.kept.push({ ...step, remarks: remarksOn(step, effects, run) });
  }

  /** A rewrite can change the text of another warning's line, and with it that warning's key. */
  private isStillInRewrittenFile({ label, ownCall }: Finding): boolean {
    const isSame = (other: Finding) => other.label === label && other.ownCall?.file === ownCall?.file;
    return ownCall !== undefined && this.changed.has(ownCall.file) && this.current.findings.some(isSame);
  }

  /** A warning can also be missing because its code did not run again. */
  private hasEnded(finding: Finding): boolean {
    const chain = finding.problem?.chain ?? [];
    const isRewritten = this.kept.some(
      ({ edit, findings }) => edit && findings.some(({ key }) => key === finding.key),
    );
    return (
      isRewritten ||
      chain.some(({ name, installedAs }) => this.changed.has(name) || this.changed.has(installedAs))
    );
  }

  private faultOf({ exitCode, hasTimedOut, gaps, findings, later }: Observation): string | undefined {
    if (hasTimedOut) return 'the command did not end';
    // One removal can hide the next, so getting as far as another is progress.
    const hasNextCrash = this.current.exitCode !== 0 && findings.some(({ isCrash }) => isCrash);
    if (exitCode !== 0 && !hasNextCrash) return `the command failed with exit code ${exitCode}`;
    if (later && !later.passes && this.current.later?.passes)
      return `the command failed on Node ${later.version}`;
    return gaps.length > 0 ? `the run proved nothing: ${gaps.join(', and ')}` : undefined;
  }

  private reject(step: Step, reason: string): void {
    this.undone.push({ step, reason });
    const sentence = `“${step.title}” was undone, as ${reason.replace(/\.$/, '')}.`;
    const ids = step.edit ? [step.subject] : step.remedies.map(idOf);
    for (const finding of step.findings)
      this.failures.set(finding.key, {
        ...this.failuresOf(finding),
        ...Object.fromEntries(ids.map((id) => [id, sentence])),
      });
  }

  private async run(): Promise<Observation> {
    this.host.signal.throwIfAborted();
    this.host.onProgress('Running the command again');
    const run = await this.journal.during(() => this.host.run());
    this.host.signal.throwIfAborted();
    for (const { key, problem } of run.findings) {
      const releases = (problem?.chain ?? []).map(({ name, version }) => `${name} ${version}`);
      this.releasesThatWarn.set(key, new Set([...(this.releasesThatWarn.get(key) ?? []), ...releases]));
    }
    return run;
  }

  private async failureOf(work: () => Promise<void>): Promise<string | undefined> {
    try {
      await work();
      return undefined;
    } catch (error) {
      this.host.signal.throwIfAborted();
      if (error instanceof StepFailure && !(error instanceof DiskFull)) return error.message;
      throw error;
    }
  }
}
