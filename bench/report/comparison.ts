import { type Outcome, Timeout } from '../outcome.ts';
import { QUADRAT, type System } from '../systems.ts';
import { formatMs, formatRatio, formatTable } from './format.ts';

/** One row of a table. A system to which it does not apply has no figure. */
export interface Measure {
  readonly label: string;
  readonly figures: ReadonlyMap<System, Outcome<number>>;
  readonly format: (figure: number) => string;
  /** Set on a row that describes the work instead of scoring it, and so has no ratio. */
  readonly neutral?: boolean;
}

const NONE = '–';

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

function pairOf({ label, figures, neutral }: Measure, peer: System): Pair | undefined {
  const ours = figures.get(QUADRAT);
  const theirs = figures.get(peer);
  if (neutral || typeof ours !== 'number') return undefined;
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

/** Leaves out the rows that the peer failed. If Quadrat missed one there is no summary, as it would flatter. */
function summaryCells(measures: readonly Measure[], peer: System): [mean: string, loss: string] {
  const pairs = measures.flatMap((measure) => pairOf(measure, peer) ?? []);
  const missed = measures.some(({ figures }) => typeof figures.get(QUADRAT) !== 'number');
  if (missed || pairs.length === 0) return [NONE, NONE];
  const share = pairs.length < measures.length ? ` (${pairs.length} of ${measures.length})` : '';
  return [ratioCell(pairs) + share, lossCell(pairs)];
}

/** A column for each system, then one for each peer's ratio to Quadrat. Only times can have a mean. */
export function comparisonTable(measures: readonly Measure[], withMean: boolean): string {
  const systems = [...new Set(measures.flatMap(({ figures }) => [...figures.keys()]))];
  const peers = systems.includes(QUADRAT) ? systems.filter((system) => system !== QUADRAT) : [];
  const rows = measures.map((measure) => [
    measure.label,
    ...systems.map((system) => figureCell(measure, system)),
    ...peers.map((peer) => pairOf(measure, peer)).map((pair) => (pair ? ratioCell([pair]) : NONE)),
  ]);
  if (withMean && peers.length > 0) {
    const summaries = peers.map((peer) => summaryCells(measures, peer));
    for (const [at, label] of ['Geometric mean', 'Quadrat is slower by at most'].entries())
      rows.push([label, ...systems.map(() => ''), ...summaries.map((cells) => cells[at])]);
  }
  return formatTable(
    ['', ...systems.map(({ label }) => label), ...peers.map(({ label }) => `${label} ÷ Quadrat`)],
    rows,
  );
}
