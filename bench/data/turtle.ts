import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { DataFactory, type Quad, StreamParser, StreamWriter } from 'n3';

const PREFIXES = 30;

async function* triplesOf(file: string): AsyncIterable<Quad> {
  const quads: AsyncIterable<Quad> = createReadStream(file).pipe(new StreamParser({ format: 'N-Quads' }));
  for await (const { subject, predicate, object } of quads)
    yield DataFactory.quad(subject, predicate, object);
}

async function commonestNamespaces(file: string): Promise<Record<string, string>> {
  const counts = new Map<string, number>();
  for await (const { subject, predicate, object } of triplesOf(file)) {
    for (const term of [subject, predicate, object.termType === 'Literal' ? object.datatype : object]) {
      const namespace = term.termType === 'NamedNode' && term.value.replace(/[^/#:]*$/, '');
      if (namespace) counts.set(namespace, (counts.get(namespace) ?? 0) + 1);
    }
  }
  const commonest = [...counts].sort(([, a], [, b]) => b - a).slice(0, PREFIXES);
  return Object.fromEntries(commonest.map(([namespace], at) => [`ns${at}`, namespace]));
}

/** Has `n3` write the triples of an N-Quads file twice, in their order: as Turtle with prefixes, and as N-Triples. */
export async function writeTriples(file: string, turtle: string, lines: string): Promise<void> {
  const prefixes = await commonestNamespaces(file);
  await pipeline(
    triplesOf(file),
    new StreamWriter({ format: 'Turtle', prefixes }),
    createWriteStream(turtle),
  );
  await pipeline(triplesOf(file), new StreamWriter({ format: 'N-Triples' }), createWriteStream(lines));
}
