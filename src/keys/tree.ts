import { describeInput, QuadratError } from '../errors.ts';
import {
  defaultGraph,
  type GraphInput,
  quad,
  type Snapshot,
  type Store,
  type Transaction,
} from '../index.ts';
import { checkOptions } from '../options.ts';
import type { Plan } from './edits.ts';
import { type KeyOptions, Keys, signalOnly, type WriteKeyOptions } from './keys.ts';
import { VALUE } from './layout.ts';
import { refuseLoops } from './lookup.ts';
import { layersOf, parseKeyName } from './name.ts';
import { type Edit, type Graph, storedTable, type Table, writeEdits } from './table.ts';
import { type KeyChange, keyChanges } from './watch.ts';
import { WorkingCopy } from './working-copy.ts';

type Source = Store | Transaction | Snapshot;

/** The options of `keyTree`. */
export interface KeyTreeOptions {
  /** The graph that holds the keys, if not the default graph. */
  readonly graph?: GraphInput | undefined;
}

/** Hierarchical settings, kept as quads. Get one from `keyTree`. */
export class KeyTree extends Keys {
  readonly #source: Source;
  readonly #graph: Graph;

  /** @internal */
  constructor(source: Source, graph: Graph) {
    super();
    this.#source = source;
    this.#graph = graph;
  }

  /** The keys at or below a name that each commit from this call on changes. It ends as `store.watch` does. */
  watch(name: string, options: KeyOptions = {}): AsyncIterableIterator<KeyChange> {
    const root = parseKeyName(name);
    if (!('watch' in this.#source)) {
      throw new QuadratError(
        'UNSUPPORTED',
        'Only the keys of a store can be watched, not those of a transaction or snapshot.',
      );
    }
    return keyChanges(this.#source.watch({ graph: this.#graph }, signalOnly('watch', options)), root);
  }

  /** A copy in memory of the keys at and below a name, to edit and then commit. It holds no lock. */
  async checkout(name: string, options: KeyOptions = {}): Promise<WorkingCopy> {
    const root = parseKeyName(name);
    const entries = await this.read(
      (table) => table.select(layersOf(root), 'subtree'),
      signalOnly('checkout', options),
    );
    return new WorkingCopy(this, root, entries);
  }

  /** @internal */
  async read<T>(work: (table: Table) => Promise<T>, options: KeyOptions): Promise<T> {
    const snapshot =
      'snapshot' in this.#source ? await this.#source.snapshot({ signal: options.signal }) : undefined;
    try {
      return await work(storedTable(snapshot ?? this.#source, this.#graph, options));
    } finally {
      await snapshot?.close();
    }
  }

  /** @internal */
  async write(plan: Plan, { signal, message, author }: WriteKeyOptions): Promise<readonly Edit[]> {
    if (!('transaction' in this.#source)) {
      throw new QuadratError(
        'READ_ONLY',
        'The keys of a snapshot cannot be changed. Use those of the store.',
      );
    }
    const options: WriteKeyOptions = { signal, message, author };
    return this.#source.transaction(async (transaction) => {
      const table = storedTable(transaction, this.#graph, { signal });
      const edits = await plan(table);
      await refuseLoops(table, edits);
      await writeEdits(transaction, this.#graph, edits, { signal });
      return edits;
    }, options);
  }
}

/** The keys of a store, of a transaction, or, to read only, of a snapshot. */
export function keyTree(source: Store | Transaction | Snapshot, options: KeyTreeOptions = {}): KeyTree {
  if (typeof source?.match !== 'function' || typeof source.from !== 'function') {
    throw new QuadratError(
      'INVALID_ARGUMENT',
      `keyTree takes a store, a transaction or a snapshot, not ${describeInput(source)}.`,
    );
  }
  const { graph = defaultGraph } = checkOptions('keyTree', options, { graph: true });
  // Making a quad checks the graph's name.
  return new KeyTree(source, quad(VALUE, VALUE, VALUE, graph).graph);
}
