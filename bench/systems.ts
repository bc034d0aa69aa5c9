import { readFileSync } from 'node:fs';
import type { Setup } from './child/adapter.ts';
import { virtuosoVersion } from './http/virtuoso.ts';

export interface System {
  /** Its name in `--systems`, and, unless it is a server, that of its adapter in `child/systems/`. */
  readonly id: string;
  readonly label: string;
  readonly onDisk: boolean;
  /** Set where a load takes so long that it is measured once, whatever `--runs` says. */
  readonly loadsOnce?: boolean;
  /** Set if it departs from SPARQL so often that its answer can confirm Quadrat's, but not refute it. */
  readonly isLax?: boolean;
  readonly setup?: Setup;
  /** A limit on the heap of its process. */
  readonly heapMebibytes?: number;
  /** Its versions and set-up, for the head of the report. */
  describe(): string;
}

function version(packageFolder: string): string {
  return JSON.parse(readFileSync(new URL(`${packageFolder}/package.json`, import.meta.url), 'utf8')).version;
}

export const QUADRAT: System = {
  id: 'quadrat',
  label: 'Quadrat',
  onDisk: true,
  describe: () => `${version('..')}, durable on disk, default options`,
};

export const OXIGRAPH: System = {
  id: 'oxigraph',
  label: 'Oxigraph',
  onDisk: false,
  describe: () =>
    `${version('node_modules/oxigraph')}, in memory, loaded with no transaction and no validation`,
};

export const QUADSTORE: System = {
  id: 'quadstore',
  label: 'quadstore',
  onDisk: true,
  loadsOnce: true,
  describe: () =>
    `${version('node_modules/quadstore')} with quadstore-comunica ${version('node_modules/quadstore-comunica')}, ` +
    `on classic-level ${version('node_modules/classic-level')}, default indexes`,
};

/** A server, and so only for the section on HTTP. */
export const VIRTUOSO: System = {
  id: 'virtuoso',
  label: 'Virtuoso',
  onDisk: true,
  isLax: true,
  describe() {
    const installed = virtuosoVersion();
    return installed
      ? `${installed}, bulk-loaded, default indexes, buffers for 4 GB, no cap on rows`
      : 'not installed';
  },
};

const describeSqlite = (): string =>
  `through better-sqlite3 ${version('node_modules/better-sqlite3')}, in a mapped file with a synced write-ahead log`;

/** This and the next three are peers in search alone. Each id names a file in `child/text/` or `child/vectors/`. */
export const FTS5: System = {
  id: 'fts5',
  label: 'FTS5',
  onDisk: true,
  describe: () => `${describeSqlite()}, as an index on a table of the texts, with prepared statements`,
};

export const MINISEARCH: System = {
  id: 'minisearch',
  label: 'MiniSearch',
  onDisk: false,
  describe: () => `${version('node_modules/minisearch')}, in memory`,
};

export const SQLITE_VEC: System = {
  id: 'sqlite-vec',
  label: 'sqlite-vec',
  onDisk: true,
  describe: () => `${version('node_modules/sqlite-vec')}, ${describeSqlite()}`,
};

export const PLAIN_LOOP: System = {
  id: 'loop',
  label: 'Plain loop',
  onDisk: false,
  describe: () => 'JavaScript, over one `Float32Array` of unit vectors in memory',
};

export const SYSTEMS: readonly System[] = [QUADRAT, OXIGRAPH, QUADSTORE, VIRTUOSO];

/** Quadrat as a further column of a table. On disk it has the same store. */
export function quadratAs(label: string, changes: Pick<System, 'setup' | 'heapMebibytes'> = {}): System {
  return { ...QUADRAT, ...changes, label, onDisk: !changes.setup?.inMemory };
}

export function isQuadrat({ id }: System): boolean {
  return id === QUADRAT.id;
}

/** What the others are compared with: the first that is Quadrat, in any set-up. */
export function baselineOf(systems: Iterable<System>): System | undefined {
  return [...systems].find(isQuadrat);
}
