import { QuadratError } from '../errors.ts';
import { checkOptions } from '../options.ts';
import { Pacer } from '../pacer.ts';
import type { Plan } from './edits.ts';
import { type KeyOptions, Keys, WRITE_OPTIONS, type WriteKeyOptions } from './keys.ts';
import type { Entry } from './layout.ts';
import { refuseLoops } from './lookup.ts';
import { describeName, formatName, isWithin, type KeyName, layersOf } from './name.ts';
import { type Edit, factsNotIn, type Reach, type Table } from './table.ts';

type Entries = Map<string, Entry>;

function byName(entries: readonly Entry[]): Entries {
  return new Map(entries.map((entry) => [formatName(entry.name), entry]));
}

function editsBetween(earlier: Entries, later: Entries): Edit[] {
  return [...new Map([...earlier, ...later])].flatMap(([text, { name }]) => {
    const [before, after] = [earlier.get(text)?.facts, later.get(text)?.facts];
    const isSame =
      before &&
      after &&
      (before === after || (before.length === after.length && factsNotIn(before, after).length === 0));
    return isSame ? [] : [{ name, before, after }];
  });
}

function conflict(root: KeyName, { name, before, after }: Edit): QuadratError {
  const happening = !before ? 'added' : after ? 'changed' : 'removed';
  return new QuadratError(
    'CONFLICT',
    `${describeName(name)} has been ${happening} since ${describeName(root)} was checked out. ` +
      'Nothing was written. Check it out again, and repeat the edits.',
  );
}

/**
 * A subtree in memory, whose edits no one else sees before `commit`. Keys outside it are read from the
 * tree as it is now, and cannot be written. Calls take effect in the order in which they are made.
 */
export class WorkingCopy extends Keys {
  readonly #tree: Keys;
  readonly #root: KeyName;
  readonly #entries: Entries;
  /** The subtree at the checkout, or at the last commit. */
  #base: Entries;
  #lastCall: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(tree: Keys, root: KeyName, entries: readonly Entry[]) {
    super();
    this.#tree = tree;
    this.#root = root;
    this.#base = byName(entries);
    this.#entries = new Map(this.#base);
  }

  /**
   * Writes all the edits, or none. The copy can then be edited and committed again.
   *
   * @throws `CONFLICT` if the stored subtree differs in any way from the one that was checked out.
   */
  async commit(options: WriteKeyOptions = {}): Promise<void> {
    await this.#inTurn(checkOptions('commit', options, WRITE_OPTIONS), async () => {
      await this.#tree.write(async (table) => {
        const stored = byName(await table.select(layersOf(this.#root), 'subtree'));
        const [difference] = editsBetween(this.#base, stored);
        if (difference) throw conflict(this.#root, difference);
        return editsBetween(this.#base, this.#entries);
      }, options);
      this.#base = new Map(this.#entries);
    });
  }

  /** @internal */
  read<T>(work: (table: Table) => Promise<T>, options: KeyOptions): Promise<T> {
    return this.#inTurn(options, () =>
      work({ select: (names, reach) => this.#select(names, reach, options) }),
    );
  }

  /** @internal */
  async write(plan: Plan, { signal, message, author }: WriteKeyOptions): Promise<readonly Edit[]> {
    if (message !== undefined || author !== undefined) {
      const advice = 'Give message and author to commit, not to an edit.';
      throw new QuadratError('INVALID_ARGUMENT', `A working copy is one commit. ${advice}`);
    }
    return this.read(
      async (table) => {
        // Whatever a plan looks at, it means to change.
        const edits = await plan({ select: (names, reach) => table.select(this.#inside(names), reach) });
        await refuseLoops(table, edits);
        for (const { name, after } of edits) {
          if (after) this.#entries.set(formatName(name), { name, facts: after });
          else this.#entries.delete(formatName(name));
        }
        return edits;
      },
      { signal },
    );
  }

  #inside(names: readonly KeyName[]): readonly KeyName[] {
    const stray = names.find((name) => !isWithin(name, this.#root));
    if (!stray) return names;
    const message = `${describeName(stray)} is outside the working copy of ${describeName(this.#root)}.`;
    throw new QuadratError('INVALID_ARGUMENT', `${message} Check out a name above both.`);
  }

  async #select(names: readonly KeyName[], reach: Reach, options: KeyOptions): Promise<Entry[]> {
    const outside = names.filter((name) => !isWithin(name, this.#root));
    const stored =
      outside.length > 0 ? await this.#tree.read((table) => table.select(outside, reach), options) : [];
    const own = names.flatMap((name) => this.#selectOwn(name, reach));
    return [...own, ...stored.filter(({ name }) => !isWithin(name, this.#root))];
  }

  #selectOwn(top: KeyName, reach: Reach): Entry | Entry[] {
    if (reach === 'self') return this.#entries.get(formatName(top)) ?? [];
    const subtree = [...this.#entries.values()].filter(({ name }) => isWithin(name, top));
    return subtree.filter(({ name }) => reach === 'subtree' || name.parts.length === top.parts.length + 1);
  }

  #inTurn<T>({ signal }: KeyOptions, call: () => Promise<T>): Promise<T> {
    const pacer = new Pacer({ signal });
    const result = pacer.race(this.#lastCall).then(() => {
      pacer.check();
      return call();
    });
    this.#lastCall = Promise.allSettled([this.#lastCall, result]).then(() => {});
    return result;
  }
}
