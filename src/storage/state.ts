import { LAYOUT, type QuadIndex } from '../ids/layout.ts';
import type { Pacer } from '../pacer.ts';
import type { Prefixes } from '../value/prefix.ts';
import { type ChunkPage, dirtyBytes, type ValuePage } from './pages/page.ts';
import { PageList } from './pages/page-list.ts';
import { type PageSink, PageWriter } from './pages/page-writer.ts';
import type { Pager } from './pages/pager.ts';
import { type Part, storePart } from './pages/part.ts';
import { Tree } from './tree/tree.ts';

/** Trees that follow from the quads. `derived/kind.ts` has the contract that keeps them so. */
export interface DerivedIndex {
  readonly kind: string;
  /** What its kind needs to know, as JSON. */
  readonly definition: unknown;
  /** That of the code which made the trees. */
  readonly codeVersion: number;
  /** The libraries and the runtime that had a part in them, by role. */
  readonly tools?: Readonly<Record<string, string>> | undefined;
  /** What its kind has learnt from the data, as JSON. Its rows follow from that too. */
  readonly fit?: unknown;
  readonly trees: readonly Tree[];
}

/** What a version has of its own. `gspo` has only the quads in named graphs. */
export interface Content extends Readonly<Record<QuadIndex, Tree>> {
  readonly derived: Readonly<Record<string, DerivedIndex>>;
  readonly prefixes: Prefixes;
}

/** It only grows, so it also serves every earlier version with the same `idSpace`. */
export interface Dictionary {
  /** (first word of the hash, id), for every value. */
  readonly hashes: Tree;
  readonly values: PageList<ValuePage>;
  readonly chunks: PageList<ChunkPage>;
  readonly valueCount: number;
  /** Rises when the ids start afresh, so states with the same number give each value the same id. */
  readonly idSpace: number;
}

/** The whole content of a store at one moment. It is immutable, so a snapshot is just a `State`. */
export interface State extends Content, Dictionary {}

export const QUAD_INDEXES = Object.keys(LAYOUT) as readonly QuadIndex[];
export const DICTIONARY_PARTS = ['hashes', 'values', 'chunks'] as const;

/** The content with other trees, each made from the one in its place. */
function mapTrees(content: Content, map: (tree: Tree) => Tree): Content {
  const { spog, psog, posg, ospg, gspo, derived, prefixes } = content;
  return {
    spog: map(spog),
    psog: map(psog),
    posg: map(posg),
    ospg: map(ospg),
    gspo: map(gspo),
    derived: Object.fromEntries(
      Object.entries(derived).map(([name, index]) => [name, { ...index, trees: index.trees.map(map) }]),
    ),
    prefixes,
  };
}

export function treesOf(content: Content): Tree[] {
  const trees = QUAD_INDEXES.map((index) => content[index]);
  for (const name in content.derived) trees.push(...content.derived[name].trees);
  return trees;
}

export function dictionaryParts({ hashes, values, chunks }: Dictionary): Part[] {
  return [hashes, values, chunks];
}

/** Each part with the name that it has in a report. */
export function namedParts(state: State): [name: string, part: Part][] {
  const named = (name: QuadIndex | (typeof DICTIONARY_PARTS)[number]): [string, Part] => [name, state[name]];
  const derived = Object.entries(state.derived).flatMap(([name, { trees }]) =>
    trees.map((tree): [string, Part] => [name, tree]),
  );
  return [...QUAD_INDEXES.map(named), ...derived, ...DICTIONARY_PARTS.map(named)];
}

/** The same prefixes and kinds of index, without a quad. */
export function emptyContent(content: Content, pager = content.spog.pager): Content {
  return mapTrees(content, ({ width }) => new Tree(pager, width));
}

export function emptyDictionary(pager: Pager, idSpace: number): Dictionary {
  const [values, chunks] = [new PageList<ValuePage>(pager), new PageList<ChunkPage>(pager)];
  return { hashes: new Tree(pager, 2), values, chunks, valueCount: 0, idSpace };
}

export function dirtyBytesOf(state: State): number {
  let bytes = dirtyBytes(state.hashes.root) + dirtyBytes(state.values.root) + dirtyBytes(state.chunks.root);
  for (const { root } of treesOf(state)) bytes += dirtyBytes(root);
  return bytes;
}

/** Whether the state holds so much in dirty pages that they should be written. */
export function isTooDirty(state: State): boolean {
  return dirtyBytesOf(state) > state.spog.pager.tuning.dirtyBytes;
}

/** The same content with no dirty page. It can be read once the writer has finished. */
export async function storeContent(content: Content, writer: PageWriter): Promise<Content> {
  const stored = new Map<Tree, Tree>();
  for (const tree of treesOf(content)) stored.set(tree, await storePart(tree, writer));
  return mapTrees(content, (tree) => stored.get(tree) as Tree);
}

/** As `storeContent`, with the dictionary. */
export async function storeState(state: State, writer: PageWriter): Promise<State> {
  return {
    ...state,
    ...(await storeContent(state, writer)),
    hashes: await storePart(state.hashes, writer),
    values: await storePart(state.values, writer),
    chunks: await storePart(state.chunks, writer),
  };
}

/** The same state, with its dirty pages written if they have become too many. Nothing is committed. */
export async function relieve(state: State, sink: PageSink, pacer: Pacer): Promise<State> {
  if (!isTooDirty(state)) return state;
  const writer = new PageWriter(state.spog.pager, sink, pacer);
  const stored = await storeState(state, writer);
  await writer.finish();
  return stored;
}
