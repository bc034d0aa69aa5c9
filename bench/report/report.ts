import { type Outcome, Timeout } from '../outcome.ts';
import { QUADRAT, type System } from '../systems.ts';
import { comparisonTable, type Measure } from './comparison.ts';

/** Prints Markdown as the results come, and keeps the problems that make a run fail. */
export class Report {
  readonly #problems: string[] = [];
  /** For each result of Quadrat's that a peer has also given, in any section, that peer. */
  readonly #witnesses = new Map<string, System>();

  print(markdown: string): void {
    console.log(`${markdown}\n`);
  }

  section(title: string, method: string): void {
    this.print(`## ${title}\n\n${method}`);
  }

  /** A peer's failure is noted under the table. Quadrat's, or its timeout, also fails the run. */
  table(measures: readonly Measure[], { withMean = false } = {}): void {
    this.print(comparisonTable(measures, withMean));
    const seen = new Set<Error>();
    for (const { label, figures } of measures) {
      for (const [system, figure] of figures) {
        if (!(figure instanceof Error) || seen.has(figure)) continue;
        seen.add(figure);
        const message = `${system.label} failed on ${label}: ${figure.message.split('\n')[0]}`;
        if (system === QUADRAT) this.#problem(message);
        else if (!(figure instanceof Timeout)) this.print(message);
      }
    }
  }

  /** Fails the run if a peer's result is not Quadrat's, unless another peer has given Quadrat's. */
  expectAgreement(subject: string, results: ReadonlyMap<System, Outcome<string | number>>): void {
    const known = [...results].filter(([, result]) => !(result instanceof Error));
    const claim = `${subject}: ${results.get(QUADRAT)}`;
    for (const [system, result] of known) {
      if (system !== QUADRAT && result === results.get(QUADRAT)) this.#witnesses.set(claim, system);
    }
    if (new Set(known.map(([, result]) => result)).size > 1) {
      const lines = known.map(([system, result]) => `\n  - ${system.label}: ${result}`).join('');
      const witness = this.#witnesses.get(claim);
      if (witness)
        this.print(`A peer differs in ${subject}, on which ${witness.label} agrees with Quadrat:\n${lines}`);
      else this.#problem(`MISMATCH in ${subject}${lines}`);
    } else if (known.length === 1 && results.size > 1) {
      this.print(`Not compared: ${subject}, which only ${known[0][0].label} gave.`);
    }
  }

  /** Lists the problems, and tells whether there were none. */
  finish(): boolean {
    if (this.#problems.length === 0) return true;
    this.section(
      'FAILED: do not use these figures',
      this.#problems.map((problem) => `- ${problem}`).join('\n'),
    );
    return false;
  }

  #problem(message: string): void {
    this.#problems.push(message);
    console.error(`!!! ${message}`);
  }
}
