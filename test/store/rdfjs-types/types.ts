// Compiled by rdfjs-types.test.ts against the built package, never run.
import { once } from 'node:events';
import { Readable, type Writable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import type * as RDF from '@rdfjs/types';
import * as n3 from 'n3';
import {
  blank,
  defaultGraph,
  iri,
  type Quad,
  quad,
  type RdfjsDataset,
  type RdfjsSource,
  type RdfjsStore,
  type RdfjsStream,
  type Reader,
  type Snapshot,
  type Store,
  type Transaction,
  toTerm,
  triple,
  typed,
} from 'quadrat';

/** Compiles only if the two types are the same, which `any` and `never` are with no other. */
declare function exactly<Wanted>(): <Found>(
  found: Found,
  ...proof: (<T>() => T extends Found ? 1 : 2) extends <T>() => T extends Wanted ? 1 : 2 ? [] : [never]
) => void;

declare const store: Store;
declare const snapshot: Snapshot;
declare const tx: Transaction;
declare const reader: Reader;
declare const ours: Quad;
declare const theirs: n3.Quad;
declare const foreign: RDF.Stream;
declare const file: Writable;
const x = iri('urn:x');

exactly<RDF.NamedNode>()(toTerm(x));
exactly<RDF.NamedNode>()(toTerm(new URL('urn:x')));
exactly<RDF.BlankNode>()(toTerm(blank()));
exactly<RDF.Literal[]>()(
  ['text', 1, 1n, true, new Date(), Uint8Array.of(1), typed('1', toTerm(x))].map(toTerm),
);
exactly<RDF.DefaultGraph>()(toTerm(defaultGraph));
exactly<RDF.Quad>()(toTerm(triple(x, x, x)));
exactly<RDF.Quad>()(toTerm(ours));
exactly<RDF.Quad>()(toTerm(theirs));
exactly<RDF.NamedNode | RDF.BlankNode>()(toTerm(ours.subject));
exactly<Quad>()(quad(theirs));
// @ts-expect-error A quad has three parts at least.
quad(x, x);
new n3.Writer().addQuad(toTerm(ours));
new n3.Store([ours].map(toTerm)).addQuad(
  toTerm(ours.subject),
  toTerm(x),
  toTerm(ours.object),
  toTerm(ours.graph),
);

store.add(theirs);
store.add(foreign);
store.add(new n3.Store().match());
store.delete(new n3.StreamParser());
store.match(theirs);

[store.rdfjs, tx.rdfjs] satisfies RDF.Store[] & RdfjsStore[];
[snapshot.rdfjs, reader.rdfjs] satisfies RDF.Source[] & RdfjsSource[];
// @ts-expect-error A snapshot cannot be written.
snapshot.rdfjs.import(foreign);
await once(tx.rdfjs.import(snapshot.rdfjs.match()), 'end');

const stream = reader.rdfjs.match();
exactly<RdfjsStream>()(stream);
stream satisfies Readable & RDF.Stream & NodeJS.ReadableStream & AsyncIterable<RDF.Quad>;
exactly<RDF.Quad | null>()(stream.read());
exactly<RDF.Quad[]>()(await stream.toArray());
for await (const item of stream) exactly<RDF.Quad>()(item);
declare function firstOf<T>(items: AsyncIterable<T>): T;
exactly<RDF.Quad>()(firstOf(stream));
stream.pipe(new n3.StreamWriter()).pipe(file);
new n3.StreamWriter().import(stream);
new n3.Store().import(stream);
await pipeline(stream, new n3.StreamWriter(), file);
await pipeline([stream, file]);
await finished(stream.pause().resume().destroy(new Error('enough')));
Readable.toWeb(stream);

const dataset = await reader.dataset({ predicate: x }, { timeoutMs: 1000 });
exactly<RdfjsDataset>()(dataset.add(ours).delete(theirs).match(x, null, theirs.object));
dataset satisfies RDF.DatasetCore;
exactly<RDF.Quad[]>()([...dataset]);
store.add(dataset);
