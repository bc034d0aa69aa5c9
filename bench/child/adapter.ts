/** The parts of an RDF/JS term that answers are compared by. */
export interface Term {
  readonly termType: string;
  readonly value: string;
  readonly language?: string;
  readonly direction?: string | null;
  readonly datatype?: { readonly value: string };
  readonly subject?: Term;
  readonly predicate?: Term;
  readonly object?: Term;
}

export type Bindings = Iterable<readonly [variable: string, term: Term]>;

/** Takes some rows of an answer, which are converted only if and when they are iterated. */
export type Visitor = (rows: Iterable<Bindings>, count: number) => void;

/** Runs a query and reads the value of every term of every row. Gives the number of terms. */
export type Reader = (query: string) => Promise<number>;

/** Where a system finds the data, and the folder in which it may keep a store. */
export interface Paths {
  readonly data: string;
  readonly folder: string;
}

/** Where Quadrat departs from a folder with the default options. */
export interface Setup {
  readonly inMemory?: boolean;
  readonly openOptions?: { readonly cacheBytes: number };
  readonly queryOptions?: { readonly memoryBytes: number; readonly spillBytes: number };
}

/**
 * An open store that holds the data. A triple counts as a row of `subject`, `predicate` and `object`, and the
 * answer to an ASK as one row of `answer`.
 */
export interface Connection {
  /** The ways to read results, the usual one first. Warm queries use the fastest. */
  readonly readers: readonly Reader[];
  /** Reads a query in the usual way, and hands over its rows as they come. */
  stream(query: string, visit: Visitor): Promise<unknown>;
  /** A query's plan, if the system shows one. */
  explain?(query: string): Promise<string>;
  /** The exact number of quads. Never timed. */
  count(): Promise<number>;
  /** Writes every quad to a file, as N-Quads. */
  export(file: string): Promise<void>;
}

/** What each file in `systems/` exports as `adapter`. A process uses one store at most. */
export interface Adapter {
  /** Resolves once the data can be queried and, if the system keeps it on disk, the store is closed. */
  load(paths: Paths): Promise<void>;
  /** Opens what `load` left, in this process or an earlier one. A system in memory may have to load again. */
  open(paths: Paths, setup: Setup): Promise<Connection>;
}
