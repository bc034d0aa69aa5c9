import { MemoryLevel } from 'memory-level';
import type { Backend, Change, Turn } from '../../src/backend/backend.ts';
import { openFolder } from '../../src/backend/folder.ts';
import { openLevel } from '../../src/backend/level.ts';
import { MemoryBackend } from '../../src/backend/memory.ts';
import { tempFolder } from '../support.ts';

/** Opens a backend, on the same data each time. */
export type Place = () => Promise<Backend>;

export function inMemory(): Place {
  const backend = new MemoryBackend();
  return async () => backend;
}

/** As a store in PostgreSQL is to the layers above, with no time of retention. */
export function inSharedMemory(): Place {
  const backend = Object.assign(new MemoryBackend(), { retentionMs: 0 });
  return async () => backend;
}

export function inFolder(): Place {
  const folder = tempFolder();
  return () => openFolder(folder, true);
}

export function inMemoryLevel(): Place {
  const level = new MemoryLevel();
  return () => openLevel(level);
}

export async function writeTo(backend: Backend, changes: readonly Change[]): Promise<void> {
  const turn = await backend.takeTurn();
  await turn.write(changes).finally(() => turn.release());
}

/** A backend in memory whose writes a test can count, delay or fail, and whose reads it can count. */
export class WatchedBackend extends MemoryBackend {
  reads = 0;
  writes = 0;
  aroundWrite = (write: () => Promise<void>): Promise<void> => write();

  override read(keys: readonly Uint8Array[]): Promise<(Uint8Array | undefined)[]> {
    this.reads++;
    return super.read(keys);
  }

  override async takeTurn(): Promise<Turn> {
    const turn = await super.takeTurn();
    const write = (changes: readonly Change[]): Promise<void> => {
      this.writes++;
      return this.aroundWrite(() => turn.write(changes));
    };
    return { ...turn, write };
  }
}
