import { type Outcome, Timeout } from '../outcome.ts';
import { baselineOf, type System } from '../systems.ts';
import { formatMs, formatRatio, formatTable } from './format.ts';

/** One row of a table. A system to which it does not apply has no figure. */
export interface Measure {
  readonly label: string;
  readonly figures: ReadonlyMap<System, Outcome<number>>;
  readonly format: (figure: number) => string;
  /** Set on a row that describes the work instead of scoring it, and so has no ratio. */
  readonly neutral?: boolean;
  /** Further columns, by their titles. Every row of a table has the same ones. */
  readonly remarks?: Readonly<Record<string, string>>;
  /** The systems that gave another answer, and so have no ratio. */
  readonly unlike?: readonly System[];
}

const NONE = '–';
const MUCH_SLOWER = 3;

function figureCell({ figures, format }: Measure, system: System): string {
  const figure = figures.get(system);
  if (figure === undefined) return NONE;
  if (figure instanceof Timeout) return `over ${figure.limitMs / 1000} s`;
  return figure instanceof Error ? 'failed' : format(figure);
}

/** The two figures of a row. A peer that timed out has the limit, which its true figure is above. */
interface Pair {
  readonly label: string;
  readonly ours: number;
  readonly theirs: number;
  readonly timedOut: boolean;
}

function pairOf(
  { label, figures, neutral, unlike }: Measure,
  baseline: System,
  peer: System,
): Pair | undefined {
  const ours = figures.get(baseline);
  const theirs = figures.get(peer);
  if (neutral || unlike?.includes(peer) || typeof ours !== 'number') return undefined;
  if (theirs instanceof Timeout) return { label, ours, theirs: theirs.limitMs, timedOut: true };
  return typeof theirs === 'number' ? { label, ours, theirs, timedOut: false } : undefined;
}

/** The geometric mean of the ratios, marked if it is a lower bound. */
function ratioCell(pairs: readonly Pair[]): string {
  const logs = pairs.reduce((sum, { ours, theirs }) => sum + Math.log(theirs / ours), 0);
  return (pairs.some(({ timedOut }) => timedOut) ? '≥ ' : '') + formatRatio(Math.exp(logs / pairs.length));
}

function lossCell(pairs: readonly Pair[]): string {
  const [{ label, ours, theirs }] = pairs.toSorted((a, b) => b.ours - b.theirs - (a.ours - a.theirs));
  return ours > theirs ? `${formatMs(ours - theirs)}, on ${label.split(' (')[0]}` : 'never slower';
}

/** The rows without a ratio are left out, so those that Quadrat missed are counted, lest the rest flatter it. */
function summaryOf(measures: readonly Measure[], baseline: System, peer: System): Record<string, string> {
  const pairs = measures.flatMap((measure) => pairOf(measure, baseline, peer) ?? []);
  const slower = (times: number): string =>
    String(pairs.filter(({ ours, theirs }) => ours > times * theirs).length);
  const missed = measures.filter(({ figures }) => typeof figures.get(baseline) !== 'number');
  return {
    Compared: `${pairs.length} of ${measures.length}`,
    'Geometric mean': pairs.length > 0 ? ratioCell(pairs) : NONE,
    'Quadrat gave no answer': String(missed.length),
    'Quadrat is slower': slower(1),
    [`Quadrat is over ${MUCH_SLOWER} times slower`]: slower(MUCH_SLOWER),
    'Quadrat is slower by at most': pairs.length > 0 ? lossCell(pairs) : NONE,
  };
}

/** A column for each system, then one for each other system's ratio to the baseline. Only times can have a mean. */
export function comparisonTable(measures: readonly Measure[], withMean: boolean): string {
  const systems = [...new Set(measures.flatMap(({ figures }) => [...figures.keys()]))];
  const header = ['', ...systems.map(({ label }) => label)];
  const rows = measures.map((measure) => [
    measure.label,
    ...systems.map((system) => figureCell(measure, system)),
  ]);
  const baseline = baselineOf(systems);
  if (!baseline || systems.length === 1) return formatTable(header, rows);

  const peers = systems.filter((system) => system !== baseline);
  header.push(...peers.map(({ label }) => `${label} ÷ ${baseline.label}`));
  for (const [at, measure] of measures.entries()) {
    const pairs = peers.map((peer) => pairOf(measure, baseline, peer));
    rows[at].push(
      ...pairs.map((pair) => (pair ? ratioCell([pair]) : NONE)),
      ...Object.values(measure.remarks ?? {}),
    );
  }
  header.push(...Object.keys(measures[0].remarks ?? {}));
  if (withMean) {
    const summaries = peers.map((peer) => summaryOf(measures, baseline, peer));
    for (const label in summaries[0])
      rows.push([label, ...systems.map(() => ''), ...summaries.map((cells) => cells[label])]);
  }
  return formatTable(header, rows);
}
