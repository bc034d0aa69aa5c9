import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite, { type Database } from 'better-sqlite3';

/** A file in the folder. Each commit is synced, as Quadrat's is, and reads are mapped, which is SQLite's fastest way. */
export function openSqlite(folder: string): Database {
  mkdirSync(folder, { recursive: true });
  const database = new Sqlite(join(folder, 'peer.db'));
  for (const setting of [
    'journal_mode = WAL',
    'synchronous = FULL',
    'fullfsync = ON',
    `mmap_size = ${2 ** 31}`,
  ])
    database.pragma(setting);
  return database;
}
