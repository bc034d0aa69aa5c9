const MIB = 1024 * 1024;

/** Sizes that affect speed and memory but not the format. Tests shrink them to reach every path. */
export interface Tuning {
  /** The most rows in a leaf. */
  readonly leafRows: number;
  /** The most children of a branch. */
  readonly fanout: number;
  /** The memory that decoded pages may hold. */
  readonly cacheBytes: number;
  /** The memory that all queries may hold together, if the user has set it. */
  readonly queryBytes?: number | undefined;
  /** The memory that changed pages may hold before they are written. */
  readonly dirtyBytes: number;
  /** How many quads a load sorts in memory at a time. */
  readonly runQuads: number;
  /** The log is checkpointed at this many records, or this many bytes. */
  readonly logRecords: number;
  readonly logBytes: number;
  /** How long a writer waits behind any one other. */
  readonly writeTimeoutMs: number;
}

export const DEFAULT_TUNING: Tuning = {
  leafRows: 512,
  fanout: 256,
  cacheBytes: 256 * MIB,
  dirtyBytes: 32 * MIB,
  runQuads: 2_000_000,
  logRecords: 16_384,
  logBytes: MIB,
  writeTimeoutMs: 30_000,
};
