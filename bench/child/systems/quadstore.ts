import { type EventEmitter, once } from 'node:events';
import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { ClassicLevel } from 'classic-level';
import { StreamParser, StreamWriter } from 'n3';
import { Quadstore, type StoreOpts } from 'quadstore';
import { DataFactory } from 'rdf-data-factory';
import type { Adapter, Bindings, Term } from '../adapter.ts';

/** As in its README. Batches of 1,000 load no faster. */
const BATCH_SIZE = 100;

type Row = Iterable<[variable: Term, term: Term]>;

async function openStore(folder: string): Promise<Quadstore> {
  // The declarations of abstract-level do not let a subclass stand for its base.
  const backend = new ClassicLevel(folder) as unknown as StoreOpts['backend'];
  const store = new Quadstore({ backend, dataFactory: new DataFactory() });
  await store.open();
  return store;
}

/** Events cost these streams less than async iteration does. */
async function drain<Item>(stream: EventEmitter, visit: (item: Item) => void): Promise<void> {
  await once(stream.on('data', visit), 'end');
}

function* toBindings(rows: readonly Row[]): Iterable<Bindings> {
  for (const row of rows) yield Array.from(row, ([variable, term]) => [variable.value, term] as const);
}

/** On LevelDB, with the default indexes, and Comunica for SPARQL. This adapter reads only SELECT. */
export const adapter: Adapter = {
  async load({ data, folder }) {
    const store = await openStore(folder);
    const quads = createReadStream(data).pipe(new StreamParser({ format: 'N-Quads' }));
    await store.putStream(quads, { batchSize: BATCH_SIZE });
    await store.close();
  },

  async open({ folder }) {
    // Imported here so that a load does not pay for it.
    const { Engine } = await import('quadstore-comunica');
    const store = await openStore(folder);
    const engine = new Engine(store);

    async function read(query: string, kept?: Row[]): Promise<number> {
      let terms = 0;
      await drain(await engine.queryBindings(query), (row: Row) => {
        for (const [, term] of row) if (term.value !== undefined) terms++;
        kept?.push(row);
      });
      return terms;
    }

    return {
      readers: [read],
      async stream(query, visit) {
        const rows: Row[] = [];
        await read(query, rows);
        visit(toBindings(rows), rows.length);
      },
      async count() {
        // countQuads is only an estimate.
        let quads = 0;
        await drain(store.match(), () => quads++);
        return quads;
      },
      async export(file) {
        const writer = new StreamWriter({ format: 'N-Quads' });
        writer.import(store.match());
        await pipeline(writer, createWriteStream(file));
      },
    };
  },
};
