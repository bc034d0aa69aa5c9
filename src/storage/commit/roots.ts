/** A version's content as JSON, which the head and each base of the history hold. */
import type { QuadIndex } from '../../ids/layout.ts';
import type { Prefixes } from '../../value/prefix.ts';
import type { Pager } from '../pages/pager.ts';
import { type PartRoot, rootOf } from '../pages/part.ts';
import { type Content, type DerivedIndex, QUAD_INDEXES } from '../state.ts';
import { Tree } from '../tree/tree.ts';

type TreeRoot = readonly [...PartRoot, width: number];

export interface StoredContent {
  readonly roots: Readonly<Record<QuadIndex, PartRoot>>;
  readonly derived: Readonly<
    Record<string, Omit<DerivedIndex, 'trees'> & { readonly trees: readonly TreeRoot[] }>
  >;
  readonly prefixes: Prefixes;
}

function mapValues<T, U>(record: Readonly<Record<string, T>>, map: (value: T) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value)]));
}

export function treeAt(pager: Pager, [id, height, count]: PartRoot | TreeRoot, width: number): Tree {
  return new Tree(pager, width, id || undefined, height, count);
}

/** The content must have no dirty page. */
export function storedContent(content: Content): StoredContent {
  const roots = Object.fromEntries(QUAD_INDEXES.map((name) => [name, rootOf(content[name])]));
  const derived = mapValues(content.derived, (index) => ({
    ...index,
    trees: index.trees.map((tree): TreeRoot => [...rootOf(tree), tree.width]),
  }));
  return { roots: roots as StoredContent['roots'], derived, prefixes: content.prefixes };
}

export function contentAt(pager: Pager, { roots, derived, prefixes }: StoredContent): Content {
  const tree = (name: QuadIndex): Tree => treeAt(pager, roots[name], 4);
  return {
    spog: tree('spog'),
    psog: tree('psog'),
    posg: tree('posg'),
    ospg: tree('ospg'),
    gspo: tree('gspo'),
    derived: mapValues(derived, (index) => ({
      ...index,
      trees: index.trees.map((root) => treeAt(pager, root, root[3])),
    })),
    prefixes,
  };
}
