import type { Outcome } from '../outcome.ts';
import { baselineOf, isQuadrat, type System } from '../systems.ts';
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

  /** What could not be compared is listed under the table. Quadrat's failure, or its timeout, also fails the run. */
  table(measures: readonly Measure[], { withMean = false } = {}): void {
    this.print(comparisonTable(measures, withMean));
    const seen = new Set<Error>();
    const gaps: string[] = [];
    for (const { label, figures, unlike = [] } of measures) {
      for (const system of unlike) gaps.push(`- ${system.label} gave another answer to ${label}.`);
      for (const [system, figure] of figures) {
        if (!(figure instanceof Error) || seen.has(figure)) continue;
        seen.add(figure);
        const message = `${system.label} failed on ${label}: ${figure.message.split('\n')[0]}`;
        gaps.push(`- ${message}`);
        if (isQuadrat(system)) this.#problem(message);
      }
    }
    if (gaps.length > 0) this.print(`Not compared:\n\n${gaps.join('\n')}`);
  }

  /**
   * Fails the run if a peer's result is not Quadrat's, unless another peer has given Quadrat's. Nothing excuses
   * two results of Quadrat's that differ. `mayDepart` is for the answers to queries, where a lax peer is only noted.
   */
  expectAgreement(
    subject: string,
    results: ReadonlyMap<System, Outcome<string | number>>,
    { mayDepart = false } = {},
  ): void {
    const known = [...results].filter(([, result]) => !(result instanceof Error));
    const baseline = baselineOf(results.keys());
    const ours = baseline && results.get(baseline);
    const claim = `${subject}: ${ours}`;
    for (const [system, result] of known) {
      if (!isQuadrat(system) && result === ours) this.#witnesses.set(claim, system);
    }
    if (new Set(known.map(([, result]) => result)).size > 1) {
      const lines = known.map(([system, result]) => `\n  - ${system.label}: ${result}`).join('');
      const isConsistent = known.every(([system, result]) => !isQuadrat(system) || result === ours);
      const witness = isConsistent && this.#witnesses.get(claim);
      const isExcused = mayDepart && known.every(([system, result]) => system.isLax || result === ours);
      if (witness)
        this.print(`A peer differs in ${subject}, on which ${witness.label} agrees with Quadrat:\n${lines}`);
      else if (isExcused) this.print(`A peer differs in ${subject}, and no other has settled it:\n${lines}`);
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
