import type { Query } from '../data/queries.ts';
import type { Report } from '../report/report.ts';
import type { System } from '../systems.ts';
import type { Workspace } from '../workspace.ts';

/** How much to measure. `--help` explains each. */
export interface Settings {
  readonly runs: number;
  readonly firstRuns: number;
  readonly budgetMs: number;
  readonly timeoutMs: number;
  readonly durationMs: number;
  readonly quads: number;
  readonly scaleQuads: number;
  readonly releases: string | undefined;
  readonly cranfield: string | undefined;
  readonly vectors: number;
  readonly searches: number;
  readonly seed: number;
  readonly varyText: boolean;
  readonly match: RegExp | undefined;
}

export interface Context {
  readonly settings: Settings;
  readonly systems: readonly System[];
  readonly queries: readonly Query[];
  readonly workspace: Workspace;
  readonly report: Report;
}

/** One part of the report. It depends on no other section, and has one child process alive at a time. */
export interface Section {
  /** Its name in `--only`. */
  readonly id: string;
  readonly usesQueries: boolean;
  /** Set if it does not read the workspace's data. */
  readonly ownsData?: boolean;
  /** Set if it is too long to run unless `--only` names it. */
  readonly onRequest?: boolean;
  /** What it compares Quadrat with, unless the options choose. */
  readonly peers?: readonly System[];
  run(context: Context): Promise<void>;
}
