import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SystemProcess } from './system-process.ts';
import { isQuadrat, QUADRAT, type System } from './systems.ts';

/** The temporary folder of one run, with the data and each system's store. It is removed on exit. */
export class Workspace {
  readonly #root = mkdtempSync(join(tmpdir(), 'quadrat-bench-'));
  readonly #stores: string;
  /** The N-Quads file that every system gets. */
  readonly data: string;

  /** Given a folder to keep, the data and the stores are there instead, and outlast the run. */
  constructor(kept?: string) {
    process.once('exit', () => this.remove());
    this.#stores = kept ?? this.#root;
    this.data = join(this.#stores, 'data.nq');
    mkdirSync(this.#stores, { recursive: true });
  }

  /** Makes a workspace that lasts as long as `use` does. */
  static async run<T>(use: (workspace: Workspace) => Promise<T>): Promise<T> {
    const workspace = new Workspace();
    try {
      return await use(workspace);
    } finally {
      workspace.remove();
    }
  }

  path(name: string): string {
    return join(this.#root, name);
  }

  folderOf(system: System): string {
    return join(this.#stores, system.id);
  }

  /** Loads the data into an empty store, in a new process, which `inspect` gets once it is done. */
  async load<T>(system: System, inspect: (child: SystemProcess, ms: number) => Promise<T>): Promise<T> {
    await this.#clear(system);
    return this.#run(system, async (child) => {
      await child.call('load', []);
      const ms = child.age;
      await writeFile(this.#receiptOf(system), String(ms));
      return inspect(child, ms);
    });
  }

  /**
   * Loads a store on disk unless that has been done, and gives the time that its last load took. A server
   * brings its own way to fill the folder, which gives that time.
   */
  async ensureLoaded(system: System, fill?: () => Promise<number>): Promise<number> {
    const receipt = this.#receiptOf(system);
    if (existsSync(receipt)) return Number(await readFile(receipt, 'utf8'));
    // LevelDB turns its log into tables when first reopened. That is done here, as the load section does it.
    if (!fill) return this.load(system, (child, ms) => child.call('open', []).then(() => ms));
    await this.#clear(system);
    const ms = await fill();
    await writeFile(receipt, String(ms));
    return ms;
  }

  /** Opens the loaded store in a new process, which lasts as long as `use` does. */
  async open<T>(system: System, use: (child: SystemProcess) => Promise<T>): Promise<T> {
    // A set-up is for the queries, and not for the load.
    if (system.onDisk) await this.ensureLoaded(isQuadrat(system) ? QUADRAT : system);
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

  /** A file that exists only once a load is complete, and holds its time. */
  #receiptOf(system: System): string {
    return `${this.folderOf(system)}.loaded`;
  }

  async #clear(system: System): Promise<void> {
    for (const path of [this.#receiptOf(system), this.folderOf(system)])
      await rm(path, { recursive: true, force: true });
  }

  #run<T>(system: System, use: (child: SystemProcess) => Promise<T>): Promise<T> {
    return SystemProcess.run(system, { data: this.data, folder: this.folderOf(system) }, use);
  }
}
