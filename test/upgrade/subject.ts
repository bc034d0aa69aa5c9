/** A store of format 1, in Node or in a page, and what the checks do to it. */
import { createHash } from 'node:crypto';
import * as current from '../../src/index.ts';
import { linesOf } from '../support.ts';
import { QUADS } from './content.ts';
import { type Records, recordsAt } from './records.ts';
import type { Library } from './released.ts';

/** It may be sent to a page, so it uses nothing but its arguments. */
export type Work<T, Input = undefined> = (
  store: current.Store,
  kit: { readonly library: Library; readonly input: Input },
) => Promise<T>;

/** Opens the store for the time of the work. A failure to open has its code at the start of its message. */
export type Use = <T, Input = undefined>(
  work: Work<T, Input>,
  options?: { readonly readOnly?: boolean; readonly input?: Input },
) => Promise<T>;

export interface Subject {
  readonly use: Use;
  /** Only where the released code is at hand. */
  readonly useReleased: Use | undefined;
  records(): Promise<Records>;
}

export function using(library: Library, location: current.StoreLocation): Use {
  return async (work, { readOnly, input } = {}) => {
    const store = await library.open(location, { readOnly }).catch(({ code, message }) => {
      throw new Error(`${code}: ${message}`);
    });
    return work(store, { library, input: input as never }).finally(() => store.close());
  };
}

export function subjectAt(location: string, released?: Library): Subject {
  return {
    use: using(current, location),
    useReleased: released && using(released, location),
    records: () => recordsAt(location),
  };
}

export const digestOf = (data: string | Uint8Array): string =>
  createHash('sha256').update(data).digest('hex');

/** Long lines are cut to their digest, so that a failure can be read. */
export const abridged = (lines: readonly string[]): string[] =>
  lines.map((line) => (line.length > 300 ? `${line.slice(0, 100)}… ${digestOf(line)}` : line)).sort();

export const readLines: Work<string[]> = async (store, { library }) =>
  (await store.match().toArray()).map(({ subject, predicate, object, graph }) => {
    const terms = [subject, predicate, object, ...(graph.kind === 'default' ? [] : [graph])];
    return `${terms.map((term) => library.formatValue(term)).join(' ')} .\n`;
  });

export const findProblems: Work<readonly string[]> = async (store) => (await store.check()).problems;

const LINES = abridged(linesOf(QUADS));

/** The abridged lines of what the released code wrote, with some more. */
export const contentWith = (...added: string[]): string[] => [...LINES, ...added].sort();

const NEW_LINE = '<urn:s> <urn:p> "new" .\n';

/** Each kind of write, with the lines that it adds. */
export const FIRST_WRITES: readonly { kind: string; write: Work<unknown>; added: string[] }[] = [
  {
    kind: 'a small add',
    write: (store, { library: { quad, iri } }) => store.add(quad(iri('urn:s'), iri('urn:p'), 'new')),
    added: [NEW_LINE],
  },
  {
    kind: 'a transaction',
    write: (store) => store.transaction((tx) => tx.update('INSERT DATA { <urn:s> <urn:p> "new" }')),
    added: [NEW_LINE],
  },
  { kind: 'a load', write: (store) => store.load('<urn:s> <urn:p> "new" .'), added: [NEW_LINE] },
  { kind: 'setHistory', write: (store) => store.setHistory({ keep: 'all' }), added: [] },
  { kind: 'a tag', write: (store) => store.tag('first'), added: [] },
  {
    kind: 'putBytes',
    write: (store, { library: { iri } }) =>
      store.putBytes({ subject: iri('urn:s'), predicate: iri('urn:p') }, new Uint8Array(600_000)),
    added: abridged(
      linesOf([current.quad(current.iri('urn:s'), current.iri('urn:p'), new Uint8Array(600_000))]),
    ),
  },
  { kind: 'compact', write: (store) => store.compact(), added: [] },
];
