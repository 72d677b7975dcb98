import type { WarningText } from '../protocol/records';

/** A type, or a code within a type. */
export type Kind = Pick<WarningText, 'type' | 'code'>;

const keyOf = ({ type, code }: Kind) => `${type}\n${code ?? ''}`;

/** Which warnings the debugger pauses on. */
export class PauseRules {
  private readonly kinds = new Set<string>();
  private everything = false;
  private changes = 0;

  constructor(private readonly onChange: () => void) {}

  /** 0 when nothing pauses; otherwise it differs after each change. */
  get revision(): number {
    return this.everything || this.kinds.size > 0 ? this.changes : 0;
  }

  /** Turning it off also ends the pauses on single kinds, whose rows may be gone by now. */
  setAll(on: boolean): void {
    this.everything = on;
    if (!on) this.kinds.clear();
    this.changed();
  }

  has(kind: Kind): boolean {
    return this.kinds.has(keyOf(kind));
  }

  set(kind: Kind, on: boolean): void {
    if (on) this.kinds.add(keyOf(kind));
    else this.kinds.delete(keyOf(kind));
    this.changed();
  }

  wants({ type, code }: Kind): boolean {
    return this.everything || this.has({ type }) || this.has({ type, code });
  }

  /** Agents remember a refusal until the revision changes. */
  changed(): void {
    this.changes++;
    this.onChange();
  }
}
