import { mkdtempSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SystemProcess } from './system-process.ts';
import type { System } from './systems.ts';

/** The temporary folder of one run, with the data and each system's store. It is removed on exit. */
export class Workspace {
  readonly #root = mkdtempSync(join(tmpdir(), 'quadrat-bench-'));
  readonly #loaded = new Set<System>();
  /** The N-Quads file that every system gets. */
  readonly data = this.path('data.nq');

  constructor() {
    process.once('exit', () => rmSync(this.#root, { recursive: true, force: true, maxRetries: 5 }));
  }

  path(name: string): string {
    return join(this.#root, name);
  }

  folderOf(system: System): string {
    return this.path(system.id);
  }

  /** Loads the data into an empty store, in a new process, which `inspect` gets the moment it is done. */
  async load<T>(system: System, inspect: (child: SystemProcess) => Promise<T>): Promise<T> {
    this.#loaded.delete(system);
    await rm(this.folderOf(system), { recursive: true, force: true });
    const child = this.#start(system);
    try {
      await child.call('load', []);
      this.#loaded.add(system);
      return await inspect(child);
    } finally {
      await child.stop();
    }
  }

  /** Opens the loaded store in a new process, which lasts as long as `use` does. */
  async open<T>(system: System, use: (child: SystemProcess) => Promise<T>): Promise<T> {
    // LevelDB turns its log into tables when first reopened. That is done here, as the load section does it.
    if (system.onDisk && !this.#loaded.has(system))
      await this.load(system, (child) => child.call('open', []));
    const child = this.#start(system);
    try {
      await child.call('open', []);
      return await use(child);
    } finally {
      await child.stop();
    }
  }

  #start(system: System): SystemProcess {
    return new SystemProcess(system, { data: this.data, folder: this.folderOf(system) });
  }
}
