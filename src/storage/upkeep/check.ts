import type { Pacer } from '../../pacer.ts';
import { walkPages } from '../commit/garbage.ts';
import type { Database } from '../database.ts';
import { listRecords } from '../pages/records.ts';
import { PARTS, type PartName } from '../state.ts';
import { checkDictionary, checkOrderIndex } from './check-content.ts';
import { checkPart, type PartSummary, type Report } from './check-pages.ts';
import { type Survey, surveying } from './survey.ts';
import { problemOf } from './walk.ts';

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
  const free = new Set(freeLists.filter(({ id }) => id < head.nextId).flatMap(({ pages }) => pages));
  const used = new Set<number>();
  await walkPages(head.state, (ref) => {
    const id = ref as number;
    if (free.has(id) || used.has(id) || id >= head.nextId)
      report(`page ${id} is in use, but free or used twice`);
    return Boolean(used.add(id));
  });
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
    const parts = {} as Record<PartName, PartSummary>;
    for (const name of PARTS) {
      parts[name] = await checkPart(state, name, pacer, report);
      size.pages += parts[name].pages;
    }
    [size.quads, size.values] = [state.spog.count, state.valueCount];
    // The rest would only trip over the same pages.
    if (problems.length > 0) return;
    for (const name of ['psog', 'posg', 'ospg', 'gspo'] as const) {
      if (parts[name].all !== parts.spog[name === 'gspo' ? 'named' : 'all'])
        report(`${name}: its quads are not those of spog`);
    }
    await checkDictionary(state, pacer, report);
    // The order index is made from the values, so they must be valid.
    if (problems.length === 0) await checkOrderIndex(state, pacer, report);
    await checkSpace(survey, report);
  }).catch((error) => report(problemOf(error)));
  return { ok: problems.length === 0, problems, ...size };
}
