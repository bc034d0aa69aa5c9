import { mkdtempSync, rmSync } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SystemProcess } from './system-process.ts';
import type { System } from './systems.ts';

/** The temporary folder of one run, with the data and each system's store. It is removed on exit. */
export class Workspace {
  readonly #root = mkdtempSync(join(tmpdir(), 'quadrat-bench-'));
  readonly #loadTimes = new Map<System, number>();
  /** The N-Quads file that every system gets. */
  readonly data = this.path('data.nq');

  constructor() {
    process.once('exit', () => this.remove());
  }

  path(name: string): string {
    return join(this.#root, name);
  }

  folderOf(system: System): string {
    return this.path(system.id);
  }

  /** Loads the data into an empty store, in a new process, which `inspect` gets once it is done. */
  async load<T>(system: System, inspect: (child: SystemProcess, ms: number) => Promise<T>): Promise<T> {
    this.#loadTimes.delete(system);
    await rm(this.folderOf(system), { recursive: true, force: true });
    return this.#run(system, async (child) => {
      await child.call('load', []);
      const ms = child.age;
      this.#loadTimes.set(system, ms);
      return inspect(child, ms);
    });
  }

  /** Loads a store on disk unless that has been done, and gives the time that its last load took. */
  async ensureLoaded(system: System): Promise<number> {
    // LevelDB turns its log into tables when first reopened. That is done here, as the load section does it.
    return (
      this.#loadTimes.get(system) ?? this.load(system, (child, ms) => child.call('open', []).then(() => ms))
    );
  }

  /** Opens the loaded store in a new process, which lasts as long as `use` does. */
  async open<T>(system: System, use: (child: SystemProcess) => Promise<T>): Promise<T> {
    if (system.onDisk) await this.ensureLoaded(system);
    return this.#run(system, async (child) => {
      await child.call('open', []);
      return use(child);
    });
  }

  /** The bytes in the files of a system's store. */
  async sizeOf(system: System): Promise<number> {
    const folder = this.folderOf(system);
    const names = await readdir(folder, { recursive: true });
    const entries = await Promise.all(names.map((name) => stat(join(folder, name))));
    return entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
  }

  remove(): void {
    rmSync(this.#root, { recursive: true, force: true, maxRetries: 5 });
  }

  #run<T>(system: System, use: (child: SystemProcess) => Promise<T>): Promise<T> {
    return SystemProcess.run(system, { data: this.data, folder: this.folderOf(system) }, use);
  }
}
