/** Tells which nodes each commit touches, without reading a literal. */
import { GRAPH, OBJECT, PREDICATE, SUBJECT } from '../../ids/layout.ts';
import { filterRows } from '../../ids/rows.ts';
import type { Touch, Touches, TouchFeed } from '../../node-access.ts';
import type { Pacer } from '../../pacer.ts';
import { netEffectOf } from '../../storage/commit/journal.ts';
import type { Database } from '../../storage/database.ts';
import { findValues } from '../../storage/dictionary/find.ts';
import { readSmallValues, readValues } from '../../storage/dictionary/read.ts';
import type { State } from '../../storage/state.ts';
import { type Differences, diffTrees } from '../../storage/tree/diff.ts';
import { type IriValue, isResource, type Quad, type Resource } from '../../value/value.ts';
import { Backlog, type CommitReader } from '../backlog.ts';

const MOST_TOUCHES = 4096;

type Found = Promise<Touch[] | undefined>;

function touchReader(
  predicates: readonly IriValue[],
  graph: Quad['graph'],
  pacer: Pacer,
): CommitReader<Found> {
  async function touchesIn(state: State, differences: Differences): Found {
    const [graphId, ...ids] = await findValues(state, [graph, ...predicates]);
    const predicateOf = new Map(ids.map((id, at) => [id, predicates[at]]));
    const touches: Touch[] = [];
    for await (const { added, removed } of differences) {
      for (const rows of [added, removed]) {
        const quads = filterRows(
          rows,
          4,
          (at) => rows[at + GRAPH] === graphId && predicateOf.has(rows[at + PREDICATE]),
        );
        if (touches.length + quads.length / 4 > MOST_TOUCHES) return undefined;
        const column = (position: number): Uint32Array => quads.filter((_, at) => at % 4 === position);
        const subjects = await readValues(state, column(SUBJECT));
        for (const [at, object] of (await readSmallValues(state, column(OBJECT))).entries()) {
          const predicate = predicateOf.get(quads[at * 4 + PREDICATE]) as IriValue;
          touches.push({
            subject: subjects[at] as Resource,
            predicate,
            object: object && isResource(object) ? object : undefined,
          });
        }
      }
      await pacer.pause();
    }
    return touches;
  }
  return {
    logged: (journal, state) => touchesIn(state, [netEffectOf(journal)]),
    between: async (before, after) =>
      before.idSpace === after.idSpace ? touchesIn(after, diffTrees(before.spog, after.spog)) : undefined,
  };
}

/** It begins at once. */
export function touchFeed(
  database: Database,
  predicates: readonly IriValue[],
  graph: Quad['graph'],
  pacer: Pacer,
): TouchFeed {
  const backlog = new Backlog(database, touchReader(predicates, graph, pacer));
  backlog.begin(true);
  const endWatch = pacer.watch((error) => backlog.end(error));
  const end = (): void => {
    endWatch();
    backlog.end();
  };
  async function* read(): AsyncGenerator<Touches> {
    try {
      for (let commit = await backlog.first(); commit; commit = await backlog.first()) {
        // A feed that has ended no longer holds the pages that it was reading.
        const touches = await commit
          .changes()
          .catch((error) => (backlog.hasEnded ? [] : Promise.reject(error)));
        backlog.markRead(commit);
        if (touches?.length !== 0) yield { version: commit.version, touches };
      }
    } finally {
      end();
    }
  }
  return { [Symbol.asyncIterator]: read, end };
}
