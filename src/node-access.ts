/**
 * What `quadrat/schema` asks of a reader beyond the public API. The keys are registered, since the reader may come
 * from another copy of this package.
 */
import type { CallOptions } from './pacer.ts';
import type { IriValue, Quad, Resource, Value } from './value/value.ts';

export const NODES: unique symbol = Symbol.for('quadrat.nodes');
export const BASIS: unique symbol = Symbol.for('quadrat.basis');
/** A `deleteMatches` for many patterns in one pass. */
export const DELETE_ALL: unique symbol = Symbol.for('quadrat.deleteAll');

/** What becomes of a transaction's writes. Until it has ended, and those around it, it is neither. */
export interface Outcome {
  readonly isUndone: boolean;
  readonly isCommitted: boolean;
}

/** What a read rests on. */
export interface Basis {
  /** The same for a store, its snapshots and its transactions. */
  readonly store: symbol;
  /** The transaction that is read, if any. */
  readonly transaction: Outcome | undefined;
  /** The innermost one whose writes can be seen: that one, or one around it. */
  readonly seen: Outcome | undefined;
}

/** The quads of a node under one predicate: those that leave it or, if inverse, enter it. */
export interface Edge {
  readonly predicate: IriValue;
  readonly isInverse: boolean;
}

/** How much is read of an edge's far ends: all, those up to 2 kB, only their number, or only whether there is one. */
export type Reading = 'whole' | 'small' | 'count' | 'presence';

export interface Slot extends Edge {
  readonly reading: Reading;
}

export interface EdgeRequest {
  readonly graph: Quad['graph'];
  /** No two have the same edge. What is worked out for an array is kept, so it pays to give the same one again. */
  readonly slots: readonly Slot[];
  /** Stands for each value that is not read. */
  readonly unread: Value;
  /** If given, only these far ends count. */
  readonly among?: readonly Value[] | undefined;
}

/** The far ends of one node's edges, by slot. */
export type Neighbours = (Value[] | undefined)[];

export interface SortKey extends Edge {
  readonly isDescending: boolean;
  /** Whether every node of the answer has such an edge. */
  readonly isRequired: boolean;
  /** What a node without one sorts by. Otherwise it is less than any value. */
  readonly fallback?: Value | undefined;
  /** What a node sorts by, given all its far ends. Two choices with one name must do the same. */
  readonly choice?: { readonly name: string; choose(values: readonly Value[]): Value } | undefined;
}

/** The order of the keys, and then that of the nodes themselves. */
export interface NodeOrder {
  readonly keys: readonly SortKey[];
  readonly isDescending: boolean;
}

/** A place in an order: a value or none for each key, and then a node. */
export type Position = readonly (Value | undefined)[];

/** A SPARQL `SELECT` of one variable, which holds nodes. Each counts once. */
export interface NodeQuery {
  readonly text: string;
  readonly bindings: Readonly<Record<string, Value>> | undefined;
  readonly graph: Quad['graph'];
  /** Whether it selects less than its domain. */
  readonly hasConditions: boolean;
  /** Of the nodes that it selects, only those with all of these are in the answer. */
  readonly required: readonly Edge[];
  /** Every node of the answer has this `rdf:type`, or an outgoing edge under one of these predicates. */
  readonly domain: { readonly type: IriValue } | { readonly predicates: readonly IriValue[] };
}

export interface Stretch {
  readonly order: NodeOrder;
  readonly after?: Position | undefined;
  /** If given, no node of the answer has a first key that is less than `least`, or more than `most`. */
  readonly least?: Value | undefined;
  readonly most?: Value | undefined;
  readonly offset: number;
  readonly limit: number;
}

/** A quad that a commit added or deleted. Its object is there if it is a node. */
export interface Touch {
  readonly subject: Resource;
  readonly predicate: IriValue;
  readonly object: Resource | undefined;
}

/** What one commit did. It has no touches if they were too many to list. */
export interface Touches {
  readonly version: number;
  readonly touches: readonly Touch[] | undefined;
}

export interface TouchFeed extends AsyncIterable<Touches> {
  /** Ends the iteration, also while it waits. */
  end(): void;
}

/** `Bytes` is what `openBytes` gives. */
export interface NodeAccess<Bytes> {
  edges(nodes: readonly Value[], request: EdgeRequest, options: CallOptions): Promise<Neighbours[]>;
  /** Those of the nodes that are in the answer. */
  filter(query: NodeQuery, nodes: readonly Resource[], options: CallOptions): Promise<Resource[]>;
  /** A stretch of the answer. */
  inOrder(query: NodeQuery, stretch: Stretch, options: CallOptions): AsyncIterable<Resource[]>;
  positionOf(node: Resource, order: NodeOrder, graph: Quad['graph'], options: CallOptions): Promise<Position>;
  /** The bytes with a hash, to be streamed from this reader. */
  bytes(hash: Uint8Array, size: number): Bytes;
  /** The commits from now on that change quads with these predicates. Only a store has them. */
  touches(predicates: readonly IriValue[], graph: Quad['graph'], options: CallOptions): TouchFeed;
}
