/** Loads a plant survey into a store on disk, queries it and exports it. Run it with `npm start`. */
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { open, quad } from 'quadrat';
import { namespace, schema } from 'quadrat/vocab';

const ex = namespace('https://survey.example/');

// A store is a folder. It needs no server and no set-up.
const folder = await mkdtemp(join(tmpdir(), 'quadrat-'));
const store = await open(join(folder, 'store'));

try {
  // A write is atomic, and on disk once its promise resolves.
  const { added } = await store.loadFile(fileURLToPath(new URL('survey.nq', import.meta.url)));
  console.log(`Loaded ${added} quads.`);

  // Bytes are a value like any other.
  await store.add(quad(ex('meadow'), ex('sensorReading'), new Uint8Array([0x07, 0x07, 0x00])));

  // A traversal starts at some values, and follows predicates inwards or outwards.
  const plantsOf = (plot: string) => store.from(plot).in(schema.name).out(ex('grows'));
  const inBothPlots = plantsOf('Upper meadow').intersect(plantsOf('River bank'));

  console.log('\nIn both plots:');
  for await (const name of inBothPlots.out(schema.name)) console.log(`  ${name.value}`);

  // A value's `kind` tells its type. These were base64 in the file, and are a Uint8Array here.
  for await (const { object } of store.match({ subject: ex('clover'), predicate: ex('swatch') })) {
    if (object.kind === 'bytes') console.log(`\nThe swatch of red clover has ${object.value.length} bytes.`);
  }

  // The file's name chooses the format.
  const exported = join(folder, 'survey.trig');
  await store.dumpFile(exported, { prefixes: { '': ex('').value, schema: 'https://schema.org/' } });
  console.log(`\nExported as TriG:\n\n${await readFile(exported, 'utf8')}`);
} finally {
  await store.close();
  await rm(folder, { recursive: true });
}
