// The built package, as users get it. This file is loaded only by the section that needs it.
import { open, type QuadInput, type Store } from '../../dist/bundle/index.js';
import { collection, entity, field, type Infer } from '../../dist/bundle/schema.js';
import { namespace, rdf } from '../../dist/bundle/vocab.js';
import { time } from './timing.ts';

/** The same data goes in and out either as objects or as their quads. */
export type Way = 'objects' | 'quads';

export interface RoundTrip {
  readonly writeMs: number;
  readonly readMs: number;
  readonly quads: number;
}

const ex = namespace('https://shop.example/');

const Product = entity(ex('Product'), {
  name: field.string(ex('name')),
  category: field.string(ex('category')),
  note: field.string(ex('note')).optional(),
  stock: field.int(ex('stock')),
  weight: field.float(ex('weight')),
  isListed: field.bool(ex('isListed')),
  added: field.time(ex('added')),
  code: field.bytes(ex('code')),
});
type Product = Infer<typeof Product>;

function productNumbered(at: number): Product {
  return {
    id: ex(`product/${at}`).value,
    name: `Product ${at}`,
    category: `Category ${at % 40}`,
    note: `Shelf ${at % 997}, row ${at % 31}`,
    stock: at % 500,
    weight: (at % 4000) + 0.25,
    isListed: at % 3 > 0,
    added: new Date(1_900_000_000_000 + at * 61_000),
    code: new Uint8Array(Uint32Array.of(at, at * 7, at * 31, at * 127).buffer),
  };
}

function quadsOf({ id, ...fields }: Product): QuadInput[] {
  const subject = { kind: 'iri', value: id } as const;
  const quads = Object.entries(fields).map(([name, object]) => ({ subject, predicate: ex(name), object }));
  return [{ subject, predicate: rdf.type, object: ex('Product') }, ...quads];
}

/** Whatever is to be written is made beforehand, so that only the store's work is timed. */
function callsOf(
  way: Way,
  store: Store,
  objects: Product[],
): [() => Promise<unknown>, () => Promise<unknown[]>, number] {
  const products = collection(store, Product);
  if (way === 'objects')
    return [() => products.save(objects), () => products.find().toArray(), objects.length];
  const quads = objects.flatMap(quadsOf);
  return [() => store.add(quads), () => store.match().toArray(), quads.length];
}

/** Writes to a new store in the folder, and reads everything back. */
export async function timeRoundTrip(way: Way, count: number, folder: string): Promise<RoundTrip> {
  const store = await open(folder);
  try {
    const objects = Array.from({ length: count }, (_, at) => productNumbered(at));
    const [write, read, expected] = callsOf(way, store, objects);
    const writeMs = await time(write);
    const readMs = await time(async () => {
      const { length } = await read();
      if (length !== expected) throw new Error(`Read ${length} ${way}, not ${expected}.`);
    });
    return { writeMs, readMs, quads: await store.count() };
  } finally {
    await store.close();
  }
}
