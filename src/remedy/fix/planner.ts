import type { Remedy } from '../types';
import { whyNotChange, whyNotRewrite } from './offLimits';
import { planFor } from './plan';
import type { Trials } from './trials';
import { isBreaking, type Finding, type FixHost, type Plan, type Step } from './types';

const NOT_ALLOWED =
  'No update within the declared ranges was found to end it, and other changes need --allow-breaking.';
const REWRITE_NOT_ALLOWED = 'Such a rewrite needs --allow-breaking.';
const NOT_CHOSEN = 'The change for it was not chosen.';

const directOf = ({ problem, ownCall }: Finding) => problem?.chain[0]?.name ?? ownCall?.file;
const choiceOf = (kind: Step['kind'], subject: string) => `${subject} ${isBreaking(kind)}`;

/** Makes the plan of each round, within what the user allows. It searches again only for what has changed. */
export class Planner {
  private readonly answers = new Map<string, readonly Remedy[]>();
  private choices: { readonly chosen: readonly Step[]; readonly declined: readonly Step[] } | undefined;

  constructor(
    private readonly host: FixHost,
    private readonly trials: Trials,
    private readonly allowsBreaking: boolean,
    private readonly boundary: string,
  ) {}

  async plan(): Promise<Plan> {
    const { exitCode, findings: all } = this.trials.current;
    // A run that crashes can prove nothing but that the crash has gone.
    const findings = exitCode === 0 ? all : all.filter(({ isCrash }) => isCrash);
    await this.search(findings);
    const calls = new Map(findings.flatMap(({ ownCall }) => (ownCall ? [[ownCall.file, ownCall]] : [])));
    const offLimits = new Map([...calls].map(([file, call]) => [file, whyNotRewrite(this.boundary, call)]));
    return planFor({
      findings,
      remediesOf: (finding) => this.remediesOf(finding),
      failuresOf: (finding) => [...new Set(Object.values(this.trials.failuresOf(finding)))],
      objectionTo: (kind, subject, finding) =>
        offLimits.get(subject) ?? this.objectionTo(kind, subject, finding),
    });
  }

  /** From now on, only the dependencies for which a breaking step was chosen may have one. */
  restrictTo(chosen: readonly Step[], { steps }: Plan): void {
    this.choices = { chosen, declined: steps.filter((step) => !chosen.includes(step)) };
  }

  private remediesOf(finding: Finding): Remedy[] {
    return (this.answers.get(this.questionOf(finding)) ?? []).map((remedy) => ({
      ...remedy,
      obstacle: remedy.obstacle ?? (remedy.change && whyNotChange(this.boundary, remedy.change)),
    }));
  }

  private objectionTo(kind: Step['kind'], subject: string, finding: Finding): string | undefined {
    if (isBreaking(kind) && !this.allowsBreaking) return finding.ownCall ? REWRITE_NOT_ALLOWED : NOT_ALLOWED;
    if (!this.choices) return undefined;
    const { chosen, declined } = this.choices;
    const isDeclined = declined.some((step) => choiceOf(step.kind, step.subject) === choiceOf(kind, subject));
    const mayBreak = chosen.some(
      (step) => isBreaking(step.kind) && step.findings.map(directOf).includes(directOf(finding)),
    );
    const isAllowed = isBreaking(kind) ? mayBreak : chosen.length > 0;
    return isAllowed && !isDeclined ? undefined : NOT_CHOSEN;
  }

  private async search(findings: readonly Finding[]): Promise<void> {
    const open = new Map(
      findings.flatMap((finding) => {
        const question = this.questionOf(finding);
        if (!finding.problem || this.answers.has(question)) return [];
        return [
          [
            question,
            {
              ...finding.problem,
              trials: this.trials.failuresOf(finding),
              warnedWith: this.trials.warnedWith(finding),
            },
          ] as const,
        ];
      }),
    );
    const answers = open.size > 0 ? await this.host.search([...open.values()]) : [];
    this.host.signal.throwIfAborted();
    [...open.keys()].forEach((question, index) => this.answers.set(question, answers[index] ?? []));
  }

  /** An answer holds until a step is kept, or another of its remedies has been tried. */
  private questionOf(finding: Finding): string {
    const { key, problem } = finding;
    return JSON.stringify([
      key,
      problem?.chain.at(-1)?.folder,
      this.trials.kept.length,
      this.trials.failuresOf(finding),
    ]);
  }
}
