import { type Outcome, Timeout } from '../outcome.ts';
import { QUADRAT, type System } from '../systems.ts';
import { formatRatio, formatTable } from './format.ts';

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

function ratio({ figures, neutral }: Measure, peer: System): number | undefined {
  const ours = figures.get(QUADRAT);
  const theirs = figures.get(peer);
  return !neutral && typeof ours === 'number' && typeof theirs === 'number' ? theirs / ours : undefined;
}

function ratioCell(measure: Measure, peer: System): string {
  const value = ratio(measure, peer);
  return value === undefined ? NONE : formatRatio(value);
}

/** Leaves out what the peer did not finish. If Quadrat missed a row there is no mean, as it would flatter. */
function meanCell(measures: readonly Measure[], peer: System): string {
  if (measures.some(({ figures }) => typeof figures.get(QUADRAT) !== 'number')) return NONE;
  const logs = measures.flatMap((measure) => ratio(measure, peer) ?? []).map(Math.log);
  if (logs.length === 0) return NONE;
  const mean = formatRatio(Math.exp(logs.reduce((sum, log) => sum + log) / logs.length));
  return logs.length < measures.length ? `${mean} (${logs.length} of ${measures.length})` : mean;
}

/** A column for each system, then one for each peer's ratio to Quadrat. */
export function comparisonTable(
  systems: readonly System[],
  measures: readonly Measure[],
  withMean: boolean,
): string {
  const peers = systems.includes(QUADRAT) ? systems.filter((system) => system !== QUADRAT) : [];
  const rows = measures.map((measure) => [
    measure.label,
    ...systems.map((system) => figureCell(measure, system)),
    ...peers.map((peer) => ratioCell(measure, peer)),
  ]);
  if (withMean && peers.length > 0) {
    rows.push(['Geometric mean', ...systems.map(() => ''), ...peers.map((peer) => meanCell(measures, peer))]);
  }
  return formatTable(
    ['', ...systems.map(({ label }) => label), ...peers.map(({ label }) => `${label} ÷ Quadrat`)],
    rows,
  );
}
