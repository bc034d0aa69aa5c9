/** Whether all the objects of a predicate are of one kind. */
import { passingArray } from '../../ids/rows.ts';
import type { Pacer } from '../../pacer.ts';
import { Scalars, TAG } from '../../value/scalars.ts';
import { readScalars } from '../dictionary/read-scalars.ts';
import type { State } from '../state.ts';
import { Probe } from '../tree/probe.ts';
import type { Tree } from '../tree/tree.ts';

type Kind = 'iri' | 'string' | undefined;

async function scan(state: State, predicate: number, pacer: Pacer): Promise<Kind> {
  const probe = new Probe(state.posg, 1, 2).start(Uint32Array.of(predicate), 1);
  let tag: number | undefined;
  for (let count = await probe.next(); count > 0; count = await probe.next()) {
    const objects = passingArray(count);
    for (let row = 0; row < count; row++) objects[row] = probe.rows[row * 4 + 1];
    const scalars = new Scalars(count);
    await readScalars(state, objects, scalars);
    tag ??= scalars.tags[0];
    if ((tag !== TAG.iri && tag !== TAG.string) || scalars.tags.some((other) => other !== tag))
      return undefined;
    if (pacer.due) await pacer.pause();
  }
  return tag === TAG.iri ? 'iri' : 'string';
}

const scanned = new WeakMap<Tree, Map<number, Kind>>();

/** It reads them up to the first that differs, once for each version of the index. */
export async function kindOfObjects(state: State, predicate: number, pacer: Pacer): Promise<Kind> {
  const kinds = scanned.get(state.posg) ?? new Map<number, Kind>();
  scanned.set(state.posg, kinds);
  if (!kinds.has(predicate)) kinds.set(predicate, await scan(state, predicate, pacer));
  return kinds.get(predicate);
}
