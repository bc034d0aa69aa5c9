import type { Pacer } from '../../pacer.ts';
import { pagesOf } from '../commit/garbage.ts';
import type { Database } from '../database.ts';
import { liveIndexes } from '../derived/derived.ts';
import { listRecords } from '../pages/records.ts';
import { namedParts } from '../state.ts';
import { checkDictionary } from './check-content.ts';
import { checkHistory } from './check-history.ts';
import { checkPart, type PartSummary, type Report } from './check-pages.ts';
import { type Survey, surveying } from './survey.ts';
import { Claims, problemOf } from './walk.ts';

const MAX_PROBLEMS = 100;

/** What `check` found. */
export interface CheckReport {
  /** Whether there are no problems. */
  readonly ok: boolean;
  /** Each with its place; the first 100. */
  readonly problems: readonly string[];
  /** What was checked. */
  readonly quads: number;
  readonly values: number;
  readonly pages: number;
}

/** Every page before the head's `nextId` must be either in use or on a free list. */
async function checkSpace({ position: { head }, freeLists }: Survey, report: Report): Promise<void> {
  const free = new Set<number>();
  for (const id of freeLists.flatMap(({ id, pages }) => (id < head.nextId ? pages : [])))
    if (free.size === free.add(id).size) report(`page ${id} is free twice`);
  const misused = (id: number): void => report(`page ${id} is in use, but free or used twice`);
  const used = await pagesOf(head, misused);
  for (const id of used) if (free.has(id) || id >= head.nextId) misused(id);
  for (const id of await listRecords(head.state.spog.pager.backend, 'page')) {
    if (id < head.nextId && !used.has(id) && !free.has(id))
      report(`page ${id} has leaked: it is neither in use nor free`);
  }
}

export async function check(database: Database, pacer: Pacer): Promise<CheckReport> {
  const problems: string[] = [];
  const report: Report = (problem) => void (problems.length < MAX_PROBLEMS && problems.push(problem));
  const size = { quads: 0, values: 0, pages: 0 };
  await surveying(database, async (survey) => {
    const state = await survey.position.state.get();
    const { commits, bases } = survey.position.head.history;
    const seen = bases.count > 0 ? new Claims() : undefined;
    const parts: Record<string, PartSummary> = {};
    for (const named of [...namedParts(state), ['history', commits], ['history', bases]] as const) {
      const summary = await checkPart(state, named, pacer, report, seen);
      parts[named[0]] ??= summary;
      size.pages += summary.pages;
    }
    [size.quads, size.values] = [state.spog.count, state.valueCount];
    // The rest would only trip over the same pages.
    if (problems.length > 0) return;
    for (const name of ['psog', 'posg', 'ospg', 'gspo'] as const) {
      if (parts[name].all !== parts.spog[name === 'gspo' ? 'named' : 'all'])
        report(`${name}: its quads are not those of spog`);
    }
    await checkDictionary(state, pacer, report);
    // A derived index is made from the values, so they must be valid.
    for (const [name, index, kind] of problems.length === 0 ? await liveIndexes(state) : []) {
      const problem = await kind.check(index, state, pacer);
      if (problem) report(`${name}: ${problem}`);
    }
    await checkHistory(survey.position, seen, pacer, report);
    await checkSpace(survey, report);
  }).catch((error) => report(problemOf(error)));
  return { ok: problems.length === 0, problems, ...size };
}
