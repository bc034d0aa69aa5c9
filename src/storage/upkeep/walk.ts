/** Reads every page of a part from the backend itself, and goes on past those that are damaged. */
import type { Backend } from '../../backend/backend.ts';
import { QuadratError } from '../../errors.ts';
import { NO_ROWS } from '../../ids/rows.ts';
import { readPage } from '../pages/codec.ts';
import type { Branch, Page, Ref } from '../pages/page.ts';
import type { Part } from '../pages/part.ts';
import { decodeRecord, recordKey } from '../pages/records.ts';

const PAGES_AT_ONCE = 64;

/** What the parent of a page, or the head, says about it. */
interface Claim {
  readonly ref: Ref;
  readonly height: number;
  /** The rows or pages below it, and those to its left. */
  readonly count: number;
  readonly before: number;
  readonly firstRow?: Uint32Array;
}

type Outcome =
  | { readonly page: Page; readonly storedBytes: number }
  | { readonly page?: undefined; readonly problem: string };

export type Visit = Claim & Outcome;

/** What a `CORRUPT` error says is wrong, without the advice. Any other error is thrown again. */
export function problemOf(error: unknown): string {
  if (!(error instanceof QuadratError) || error.code !== 'CORRUPT') throw error;
  return /is damaged: (.*)\. Restore a backup/s.exec(error.message)?.[1] ?? error.message;
}

async function readAll(backend: Backend, ids: readonly number[]): Promise<Outcome[]> {
  try {
    const values = await backend.read(ids.map((id) => recordKey('page', id)));
    return values.map((value, at) => ({
      page: decodeRecord(backend, 'page', ids[at], value, readPage),
      storedBytes: value?.length ?? 0,
    }));
  } catch (error) {
    const problem = problemOf(error);
    if (ids.length === 1) return [{ problem }];
    return (await Promise.all(ids.map((id) => readAll(backend, [id])))).flat();
  }
}

function claimsOf(branch: Branch, { height, before }: Claim): Claim[] {
  const { children, keys, width, ends } = branch;
  return children.map((ref, at) => ({
    ref,
    height: height - 1,
    count: ends[at] - branch.startOf(at),
    before: before + branch.startOf(at),
    firstRow: keys.subarray(at * width, (at + 1) * width),
  }));
}

/** The claims that a walk has come to, so that another over a version which shares their pages can pass them by. */
export class Claims {
  readonly #digests = new Map<number, number>();

  isNew({ ref, height, count, firstRow = NO_ROWS }: Claim): boolean {
    if (typeof ref !== 'number') return true;
    const digest =
      [height, count, ...firstRow].reduce(
        (sum, each) => Math.imul(sum ^ each ^ (sum >>> 15), 0x9e3779b1),
        1,
      ) >> 1;
    const isNew = this.#digests.get(ref) !== digest;
    this.#digests.set(ref, digest);
    return isNew;
  }
}

async function* visitAll(
  backend: Backend,
  all: readonly Claim[],
  seen: Claims | undefined,
): AsyncGenerator<Visit> {
  const claims = seen ? all.filter((claim) => seen.isNew(claim)) : all;
  for (let at = 0; at < claims.length; at += PAGES_AT_ONCE) {
    const some = claims.slice(at, at + PAGES_AT_ONCE);
    const stored = await readAll(
      backend,
      some.map(({ ref }) => ref).filter((ref) => typeof ref === 'number'),
    );
    for (const claim of some) {
      const outcome =
        typeof claim.ref === 'number' ? (stored.shift() as Outcome) : { page: claim.ref, storedBytes: 0 };
      yield { ...claim, ...outcome };
      if (outcome.page?.kind === 'branch' && claim.height > 0)
        yield* visitAll(backend, claimsOf(outcome.page, claim), seen);
    }
  }
}

/** Each page before those below it, from left to right. */
export function walkPart({ pager, root, height, count }: Part, seen?: Claims): AsyncGenerator<Visit> {
  return visitAll(pager.backend, root === undefined ? [] : [{ ref: root, height, count, before: 0 }], seen);
}
