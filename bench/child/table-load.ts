// One load in a process of its own: `node table-load.js FILE OPTIONS [FOLDER]`. Without a folder it only reads.
import type { LoadOptions } from '../../dist/bundle/index.js';
import { peakMemory } from './peak-memory.ts';
import { time } from './timing.ts';

export interface TableLoad {
  readonly ms: number;
  readonly quads: number;
  readonly peakBytes: number;
}

const [file, optionsText, folder] = process.argv.slice(2);
const options: LoadOptions = JSON.parse(optionsText);
let quads = 0;

async function load(): Promise<number> {
  const { open } = await import('../../dist/bundle/index.js');
  return time(async () => {
    const store = await open(folder);
    quads = (await store.loadFile(file, options)).added;
    await store.close();
  });
}

/** The package does not export its reader, so this takes the compiler's own output. */
async function read(): Promise<number> {
  const { Documents } = await import('../../dist/src/transfer/documents.js');
  const { Pacer } = await import('../../dist/src/pacer.js');
  return time(async () => {
    for await (const chunk of new Documents(options).readPaths([file], new Pacer())) {
      quads += chunk.quads.length / 4;
      chunk.recycle?.();
    }
  });
}

const ms = await (folder ? load() : read());
process.stdout.write(JSON.stringify({ ms, quads, peakBytes: peakMemory() } satisfies TableLoad));
