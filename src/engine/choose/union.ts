import type { VariableSet } from '../variable-set.ts';
import { resized } from './estimate.ts';
import { Line } from './line.ts';

/** Appends a step that gives the line's rows to several branches, which may bind `possible`. */
export async function appendBranches(
  line: Line,
  possible: VariableSet,
  fills: readonly ((branch: Line) => Promise<void>)[],
): Promise<void> {
  const branches = fills.map(() => new Line(line.flow, line.outer));
  for (const [at, fill] of fills.entries()) await fill(branches[at]);
  const rows = branches.reduce((sum, { flow }) => sum + flow.estimate.rows, 0);
  line.add(
    { kind: 'union', branches: branches.map(({ steps }) => steps) },
    resized(line.flow.estimate, rows, possible),
  );
}
