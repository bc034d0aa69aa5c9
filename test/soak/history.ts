/** An endless history of commits, whose content and past at any version can be worked out without a store. */
import assert from 'node:assert/strict';
import {
  formatValue,
  iri,
  type Pattern,
  type Quad,
  type QuadratError,
  quad,
  type Reader,
  type Store,
} from '../../src/index.ts';
import { Dice } from '../sparql/random/dice.ts';

/** What a store keeps. One that keeps a past also gets notes, tags, clears and restores. */
export type Keep = 'none' | 'all' | { readonly versions: number };

/** One variation of each kind. */
export const keepsFor = (seed: number): Keep[] => [
  'none',
  'all',
  { versions: new Dice(seed).pick([1, 3, 8, 20]) },
];

export const describeKeep = (keep: Keep): string =>
  typeof keep === 'string' ? `keeping ${keep}` : `keeping ${keep.versions} versions`;

/** Most commits replace the content of one of these graphs. */
const GRAPHS = Array.from({ length: 6 }, (_, at) => iri(`urn:graph:${at}`));
const [NUMBER, TEXT, DATA] = ['number', 'text', 'data'].map((name) => iri(`urn:${name}`));

/** A tag is set before every sixth commit, and removed three tags later. */
const TAG_EVERY = 6;
const TAG_LIFE = 3 * TAG_EVERY;

interface Replacement {
  readonly kind: 'commit' | 'load';
  readonly graph: number;
  readonly size: number;
}

type Step =
  Replacement | { readonly kind: 'compact' | 'clear' } | { readonly kind: 'restore'; readonly to: number };

/** For each graph, the version that wrote its content, or 0 if it is empty. */
type Sources = readonly number[];

const EMPTY: Sources = GRAPHS.map(() => 0);

/** Large graphs are kept apart, so that small commits stay small. */
function smallCommit(dice: Dice): Replacement {
  return { kind: 'commit', graph: dice.below(4), size: 1 + dice.below(6) };
}

function plainStep(version: number): Step {
  const dice = new Dice(version);
  return dice.weighted<Step>(
    [20, () => smallCommit(dice)],
    [2, () => ({ kind: 'load', graph: 4 + dice.below(2), size: 200 + dice.below(500) })],
    [1, () => ({ kind: 'compact' })],
  );
}

const hasLargeValue = (version: number): boolean => version % 5 === 0;

/** No two versions write the same quad. */
function quadsAt(version: number): Quad[] {
  if (version === 0) return [];
  const { graph, size } = plainStep(version) as Replacement;
  const quads = Array.from({ length: size }, (_, at) =>
    at % 2 === 0
      ? quad(iri(`urn:s:${at}`), NUMBER, version * 1000 + at, GRAPHS[graph])
      : quad(iri(`urn:s:${at}`), TEXT, `${version}/${at}`, GRAPHS[graph]),
  );
  if (!hasLargeValue(version)) return quads;
  const dice = new Dice(version);
  const noise = new Uint8Array(3000).map(() => dice.below(256));
  return [...quads, quad(DATA, DATA, noise, GRAPHS[graph])];
}

function sizeAt(version: number): number {
  return version === 0 ? 0 : (plainStep(version) as Replacement).size + Number(hasLargeValue(version));
}

function lineOf({ subject, predicate, object, graph }: Quad): string {
  return `${[subject, predicate, object, graph as Quad['subject']].map((term) => formatValue(term)).join(' ')} .\n`;
}

function assertSame(found: readonly Quad[], expected: readonly Quad[], what: string): void {
  const [a, b] = [found, expected].map((quads) => quads.map(lineOf).sort().join(''));
  assert.ok(
    a === b,
    `A wrong answer for ${what}: ${found.length} quads, where ${expected.length} were stored.`,
  );
}

async function verifyIndexes(reader: Reader, expected: readonly Quad[], where: string): Promise<void> {
  const compare = async (patterns: Pattern[], quads: readonly Quad[], what: string): Promise<void> => {
    const found = await Promise.all(patterns.map((pattern) => reader.match(pattern).toArray()));
    assertSame(found.flat(), quads, `${what} ${where}`);
  };
  const [predicates, graphs] = [
    [NUMBER, TEXT, DATA].map((predicate) => ({ predicate })),
    GRAPHS.map((graph) => ({ graph })),
  ];
  const some = expected.filter((_, at) => at % 23 === 0);
  const [objects, pairs] = [
    some.map(({ object }) => ({ object })),
    some.map(({ predicate, object }) => ({ predicate, object })),
  ];
  await compare([{}], expected, 'everything');
  await compare(predicates, expected, 'predicates');
  await compare(graphs, expected, 'graphs');
  await compare(objects, some, 'objects');
  await compare(pairs, some, 'pairs');
  assert.equal(await reader.count(), expected.length);
}

/** The writes of one variation, and what they lead to. */
export class Story {
  readonly #keep: Keep;
  readonly #versions: { readonly step: Step; readonly sources: Sources }[] = [
    { step: { kind: 'clear' }, sources: EMPTY },
  ];

  constructor(keep: Keep) {
    this.#keep = keep;
  }

  kindAt(version: number): Step['kind'] {
    return this.#at(version).step.kind;
  }

  /** Whether `prepare` must come before this commit. */
  needsPreparing(version: number): boolean {
    return this.#keep !== 'none' && (version === 1 || version % TAG_EVERY === 0);
  }

  /** Makes the writes before a commit that are no commits themselves. It may follow a try that was killed. */
  async prepare(store: Store, version: number): Promise<void> {
    if (version === 1) return store.setHistory({ keep: this.#keep });
    const expired = `before ${version - TAG_LIFE}`;
    await store.tag(`before ${version}`, { at: this.#taggedBefore(version) });
    if (expired in (await store.tags())) await store.untag(expired);
  }

  /** Makes the commit with this number, which must be the store's next. */
  async commit(store: Store, version: number): Promise<void> {
    const [{ step }, note] = [this.#at(version), this.#noteAt(version)];
    switch (step.kind) {
      case 'compact':
        return store.compact(note);
      case 'clear':
        return void (await store.clear(note));
      case 'restore':
        return void (await store.restore(step.to, note));
      default:
        return store.transaction(async (tx) => {
          const quads = quadsAt(version);
          await tx.deleteMatches({ graph: GRAPHS[step.graph] });
          await (step.kind === 'load' ? tx.load(quads.map(lineOf).join('')) : tx.add(quads));
        }, note);
    }
  }

  /**
   * Throws unless every index gives the content of the store's version, which it returns. Of a past, it
   * verifies the whole log, the tags, the `recent` last versions and a few earlier ones.
   */
  async verify(store: Store, recent = 8): Promise<number> {
    const { version, history } = await store.stats();
    await verifyIndexes(store, this.#contentAt(version), 'now');
    if (this.#keep === 'none' || version === 0) return version;
    const oldest = this.#oldestAt(version);
    assert.deepEqual(history, { keep: this.#keep, oldest });
    await this.#verifyLog(store, oldest, version);
    const tagged = await this.#verifyTags(store, version);
    const dice = new Dice(version);
    for (const at of new Set([...tagged, oldest, oldest + dice.below(version - oldest + 1)])) {
      await using past = await store.snapshot({ at });
      await verifyIndexes(past, this.#contentAt(at), `at version ${at}`);
      await this.#verifyDiff(store, at, version);
    }
    for (let at = Math.max(oldest, version - recent); at < version; at++) {
      await using past = await store.snapshot({ at });
      assertSame(await past.match().toArray(), this.#contentAt(at), `version ${at}`);
    }
    if (oldest > 0 && !tagged.includes(oldest - 1)) {
      await store.snapshot({ at: oldest - 1 }).then(
        () => assert.fail(`Version ${oldest - 1} has not expired.`),
        (error: QuadratError) => error.code === 'EXPIRED' || Promise.reject(error),
      );
    }
    return version;
  }

  async #verifyLog(store: Store, oldest: number, version: number): Promise<void> {
    const log = (await store.history().toArray()).reverse();
    const count = (versions: number[]): number => versions.reduce((sum, each) => sum + sizeAt(each), 0);
    const expected = [];
    for (let at = Math.max(oldest, 1); at <= version; at++) {
      const [added, deleted] = [count(this.#gained(at - 1, at)), count(this.#gained(at, at - 1))];
      const note = this.#noteAt(at);
      if (added + deleted > 0 || note.message) expected.push({ version: at, ...note, added, deleted });
    }
    assert.deepEqual(
      log.map(({ time: _, ...entry }) => entry),
      expected,
    );
    assert.ok(
      log.every(({ time }, at) => at === 0 || time >= log[at - 1].time),
      'The times of the log are out of order.',
    );
  }

  /** A kill may have come before, within or after the preparing of the next commit. Gives the tagged versions. */
  async #verifyTags(store: Store, version: number): Promise<number[]> {
    const tags = await store.tags();
    const expected: Record<string, number> = {};
    const last = `before ${version + 1}` in tags ? version + 1 : version;
    for (let set = last - (last % TAG_EVERY); set > Math.max(version - TAG_LIFE, 0); set -= TAG_EVERY) {
      const name = `before ${set}`;
      if (set > last - TAG_LIFE || name in tags) expected[name] = this.#taggedBefore(set);
    }
    assert.deepEqual(tags, expected);
    return Object.values(tags);
  }

  async #verifyDiff(store: Store, from: number, to: number): Promise<void> {
    const parts = await store.diff(from, to).toArray();
    const [added, deleted] = [parts.flatMap((part) => part.added), parts.flatMap((part) => part.deleted)];
    assertSame(added, this.#gained(from, to).flatMap(quadsAt), `the additions since version ${from}`);
    assertSame(deleted, this.#gained(to, from).flatMap(quadsAt), `the deletions since version ${from}`);
  }

  /** The sources that one version has, and another lacks. */
  #gained(from: number, to: number): number[] {
    const { sources } = this.#at(from);
    return this.#at(to).sources.filter((source, graph) => source !== sources[graph]);
  }

  #contentAt(version: number): Quad[] {
    return this.#at(version).sources.flatMap(quadsAt);
  }

  #noteAt(version: number): { message?: string; author?: string } {
    if (this.#keep === 'none' || version % 4 > 1) return {};
    return { message: `Commit № ${version}`, ...(version % 4 === 0 && { author: 'the soak' }) };
  }

  #oldestAt(version: number): number {
    return typeof this.#keep === 'string' ? 0 : Math.max(version - this.#keep.versions + 1, 0);
  }

  #taggedBefore(version: number): number {
    return Math.max(version - 1 - new Dice(version).below(3), this.#oldestAt(version - 1));
  }

  #at(version: number): { readonly step: Step; readonly sources: Sources } {
    const versions = this.#versions;
    while (versions.length <= version) {
      const next = versions.length;
      const before = versions[next - 1].sources;
      const leadsTo = (step: Step): Sources => {
        if (step.kind === 'restore') return versions[step.to].sources;
        if ('graph' in step) return before.with(step.graph, next);
        return step.kind === 'clear' ? EMPTY : before;
      };
      const jump = this.#jumpAt(next);
      // One that changed nothing would be no commit.
      const step = jump && String(leadsTo(jump)) !== String(before) ? jump : plainStep(next);
      versions.push({ step, sources: leadsTo(step) });
    }
    return versions[version];
  }

  /** Now and then a clear, or a restore of a version in the window or of the oldest tag. */
  #jumpAt(version: number): Step | undefined {
    const dice = new Dice(-version);
    if (this.#keep === 'none' || !dice.chance(14)) return undefined;
    const oldest = this.#oldestAt(version - 1);
    const tag = version - (version % TAG_EVERY) - TAG_LIFE + TAG_EVERY;
    return dice.weighted<Step>(
      [1, () => ({ kind: 'clear' })],
      [1, () => ({ kind: 'restore', to: oldest + dice.below(version - oldest) })],
      [tag > 0 ? 1 : 0, () => ({ kind: 'restore', to: this.#taggedBefore(tag) })],
    );
  }
}

const PLAIN = new Story('none');

/** Those of a store that keeps no past. */
export const commit = (store: Store, version: number): Promise<void> => PLAIN.commit(store, version);
export const verify = (store: Store): Promise<number> => PLAIN.verify(store);
