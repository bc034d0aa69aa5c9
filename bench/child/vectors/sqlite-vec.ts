import type { Database } from 'better-sqlite3';
import { load } from 'sqlite-vec';
import { openSqlite } from '../sqlite.ts';
import { DIMENSIONS, NEAREST, timeBatches, type VectorEngine } from './engine.ts';

function openWithVectors(folder: string): Database {
  const database = openSqlite(folder);
  load(database);
  return database;
}

export const engine: VectorEngine = {
  async build(folder, data) {
    const database = openWithVectors(folder);
    database.exec(
      `CREATE VIRTUAL TABLE items USING vec0(embedding float[${DIMENSIONS}] distance_metric=cosine)`,
    );
    const insert = database.prepare<[bigint, Float32Array]>(
      'INSERT INTO items (rowid, embedding) VALUES (?, ?)',
    );
    const storeMs = await timeBatches(
      data,
      database.transaction((vectors: Float32Array[], first: number) => {
        for (const [at, floats] of vectors.entries()) insert.run(BigInt(first + at), floats);
      }),
    );
    database.close();
    return { storeMs };
  },

  async open(folder) {
    const select = openWithVectors(folder)
      .prepare<[Float32Array], number>(
        `SELECT rowid FROM items WHERE embedding MATCH ? AND k = ${NEAREST} ORDER BY distance`,
      )
      .pluck();
    return (query) => select.all(query);
  },
};
