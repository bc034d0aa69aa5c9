/** All that is compared runs in one process and in turns, so that the machine's moods hit both sides alike. */
import { join } from 'node:path';
import { open } from '../../../dist/bundle/index.js';
import { median, time } from '../timing.ts';
import { type Calls, PAGE } from './data.ts';
import { drizzleCalls, fillSqlite } from './drizzle.ts';
import { Blog, fillQuadrat, type Listing, NEWEST } from './quadrat.ts';

const FEW = 1000;
const MANY = 100_000;
const ATTACHED = 200;

const CALLS = 2000;
const PAGES = 300;
const EDITS = 40;

const LISTINGS: readonly [label: string, Listing][] = [
  ['a time', NEWEST],
  ['a time, among the three quarters that are public', { ...NEWEST, where: { status: 'public' } }],
  ['a number with 500 values', { orderBy: { views: 'desc' } }],
  ['a string', { orderBy: 'title' }],
  ['id', {}],
];

/** A label, and the median time on each side in ms. */
export type Comparison = readonly [label: string, ...times: number[]];

export interface BlogTimes {
  /** With many posts, and with few. */
  readonly pages: Comparison[];
  /** Quadrat, Drizzle, and Drizzle with prepared statements. */
  readonly calls: Comparison[];
  /** With attachments, and without. */
  readonly attachments: Comparison;
}

export async function fill(folder: string): Promise<void> {
  await fillQuadrat(join(folder, 'few'), FEW, 0);
  await fillQuadrat(join(folder, 'many'), MANY, 0);
  await fillQuadrat(join(folder, 'attached'), MANY, ATTACHED);
  fillSqlite(join(folder, 'sqlite'), MANY);
}

type Action = (run: number) => unknown;

/** The first `runs` are not timed. */
async function inTurns(label: string, runs: number, actions: readonly Action[]): Promise<Comparison> {
  const times = actions.map((): number[] => []);
  for (let run = 0; run < 2 * runs; run++)
    for (const [at, action] of actions.entries()) times[at].push(await time(async () => action(run)));
  return [label, ...times.map((each) => median(each.slice(runs)))];
}

async function comparePages(blogs: readonly [Blog, number][]): Promise<Comparison[]> {
  const rows: Comparison[] = [];
  for (const [key, listing] of LISTINGS) {
    const firsts = [];
    for (const [blog] of blogs) firsts.push(await time(() => blog.page(listing)));
    rows.push([`By ${key}: the first call`, ...firsts]);
    rows.push(
      await inTurns(
        `By ${key}: the first page`,
        PAGES,
        blogs.map(
          ([blog]) =>
            () =>
              blog.page(listing),
        ),
      ),
    );
    const late: Action[] = [];
    for (const [blog, count] of blogs) {
      const cursors = [await blog.cursorAfter(listing, count * 0.6)];
      while (cursors.length < 5) cursors.push((await blog.page(listing, cursors.at(-1))).next);
      late.push((run) => blog.page(listing, cursors[run % cursors.length]));
    }
    rows.push(await inTurns(`By ${key}: late pages`, PAGES, late));
  }
  return rows;
}

async function compareAfterEdits(blogs: readonly [Blog, number][]): Promise<Comparison[]> {
  const rows: Comparison[] = [];
  for (const [number, [key, listing]] of LISTINGS.entries()) {
    const times = blogs.map((): number[] => []);
    for (let run = 0; run < EDITS; run++) {
      for (const [at, [blog]] of blogs.entries()) {
        await blog.edit(run, number + 1);
        times[at].push(await time(() => blog.page(listing)));
      }
    }
    rows.push([`By ${key}: the first page after a commit`, ...times.map(median)]);
  }
  return rows;
}

async function compareCalls(folder: string, blog: Blog): Promise<Comparison[]> {
  const numbers = Array.from(
    { length: 2 * CALLS },
    (_, run) => ((run * 7919 + 1000) % (MANY - EDITS)) + EDITS,
  );
  const { plain, prepared } = drizzleCalls(join(folder, 'sqlite'));
  const systems = [await blog.calls(numbers), plain, prepared];
  const labels: Record<keyof Calls, string> = {
    byId: '`get` by id',
    bySlug: '`get` by a unique field',
    pageWithAuthors: `A page of ${PAGE} with their authors, by cursor`,
  };
  const rows: Comparison[] = [];
  for (const name of Object.keys(labels) as (keyof Calls)[]) {
    rows.push(
      await inTurns(
        labels[name],
        CALLS,
        systems.map((calls) => (run) => calls[name](numbers[run])),
      ),
    );
    for (const at of numbers.slice(0, 100)) {
      const answers = new Set(await Promise.all(systems.map(async (calls) => String(await calls[name](at)))));
      if (answers.size > 1 || answers.has(''))
        throw new Error(`The answers to ${name} differ: ${[...answers].join(' and ')}.`);
    }
  }
  return rows;
}

async function compareAttachments(blogs: readonly Blog[]): Promise<Comparison> {
  const oldest: Listing = { orderBy: 'published' };
  const actions: Action[] = [];
  for (const blog of blogs) {
    const cursors: (string | undefined)[] = [undefined];
    while (cursors.length < ATTACHED / PAGE)
      cursors.push(await blog.cursorAfter(oldest, cursors.length * PAGE));
    actions.push((run) => blog.page(oldest, cursors[run % cursors.length]));
  }
  return inTurns('A page that does not select them', PAGES, actions);
}

/** It edits the stores, so each run gets a copy. */
export async function measure(folder: string): Promise<BlogTimes> {
  const blogAt = async (name: string): Promise<Blog> => new Blog(await open(join(folder, name)));
  const [few, many, attached] = [await blogAt('few'), await blogAt('many'), await blogAt('attached')];
  const sizes: [Blog, number][] = [
    [many, MANY],
    [few, FEW],
  ];
  // The code is loaded and run once, so that the first call of a listing is that of its data.
  await attached.page(NEWEST);
  const pages = await comparePages(sizes);
  const calls = await compareCalls(folder, many);
  const attachments = await compareAttachments([attached, many]);
  pages.push(...(await compareAfterEdits(sizes)));
  for (const { store } of [few, many, attached]) await store.close();
  return { pages, calls, attachments };
}
