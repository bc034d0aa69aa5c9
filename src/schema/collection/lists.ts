import { rdf } from '../../../vocab/index.ts';
import { excerpt } from '../../errors.ts';
import { formatValue, type Resource, type Value } from '../../index.ts';
import { idOf, isNode } from '../model/codecs.ts';
import type { Edges } from './edges.ts';

/** An `rdf:List`, as far as it is well formed. */
export interface StoredList {
  readonly cells: Resource[];
  readonly items: Value[];
  /** What comes after the last cell: `rdf:nil`, unless there is a fault. */
  end: Value;
  fault: string | undefined;
}

export const listAt = (head: Value): StoredList => ({ cells: [], items: [], end: head, fault: undefined });

/** A value as a message shows it. */
export const shown = (value: Value): string => excerpt(formatValue(value), 160);

function isOpen(list: StoredList): boolean {
  const { end } = list;
  if (!isNode(end)) list.fault = `Expected an rdf:List, but found ${shown(end)}.`;
  return list.fault === undefined && !(end.kind === 'iri' && end.value === rdf.nil.value);
}

function advance(list: StoredList, edges: Edges, visited: Set<string>): void {
  const cell = list.end as Resource;
  const neighbours = edges.of(cell);
  const [firsts, rests] = [edges.valuesIn(neighbours, rdf.first), edges.valuesIn(neighbours, rdf.rest)];
  if (visited.has(idOf(cell))) {
    list.fault = `Its list never ends: it comes back to ${shown(cell)}.`;
  } else if (firsts.length !== 1 || rests.length !== 1) {
    const found = `${shown(cell)} has ${firsts.length} and ${rests.length}`;
    list.fault = `A cell of a list has one rdf:first and one rdf:rest, but ${found}.`;
  } else {
    visited.add(idOf(cell));
    list.cells.push(cell);
    list.items.push(firsts[0]);
    list.end = rests[0];
  }
}

/** Follows all the lists to their ends, side by side. */
export async function readLists(edges: Edges, lists: readonly StoredList[]): Promise<void> {
  let walks = lists.filter(isOpen).map((list) => ({ list, visited: new Set<string>() }));
  while (walks.length > 0) {
    await edges.fetch(walks.map(({ list }) => list.end as Resource));
    for (const { list, visited } of walks) advance(list, edges, visited);
    walks = walks.filter(({ list }) => isOpen(list));
  }
}
