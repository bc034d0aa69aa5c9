import { PackedList } from '../../value/packed.ts';
import { Branch, type Page, pageOf, type Ref, type ValuePage } from './page.ts';
import type { Pager } from './pager.ts';
import { damaged } from './records.ts';

const NO_KEYS = new Uint32Array(0);
const BYTES_PER_LEAF_ROW = 64;

/** A page, and the number of entries before it. */
interface Placed {
  readonly page: ValuePage;
  readonly child: number;
  readonly start: number;
}

function entriesOf({ entries: { count, bytes, offsets } }: ValuePage, from = 0, to = count): Uint8Array[] {
  return Array.from({ length: to - from }, (_, at) =>
    bytes.subarray(offsets[from + at], offsets[from + at + 1]),
  );
}

/** A page is closed before the entry that would take it past `pageBytes`. */
function pagesOf(entries: readonly Uint8Array[], pageBytes: number): ValuePage[] {
  const pages: ValuePage[] = [];
  const list = new PackedList();
  entries.forEach((entry, at) => {
    list.push(entry, 0, entry.length);
    if (list.writer.length + (entries[at + 1]?.length ?? Infinity) <= pageBytes) return;
    pages.push(pageOf(list));
    list.count = list.writer.length = 0;
  });
  return pages;
}

/** An immutable list of byte strings: one branch, which counts the entries of the pages below it. */
export class EntryList {
  readonly height = 1;
  readonly pager: Pager;
  readonly root: Ref | undefined;
  readonly count: number;
  /** Held so that a walk along the list reads each page once, however small the cache is. */
  #last: Placed | undefined;

  constructor(pager: Pager, root?: Ref, count = 0) {
    this.pager = pager;
    this.root = root;
    this.count = count;
  }

  withRoot(root: Ref): EntryList {
    return new EntryList(this.pager, root, this.count);
  }

  async at(index: number): Promise<Uint8Array> {
    const { page, start } = await this.#pageAt(index);
    return entriesOf(page, index - start, index - start + 1)[0];
  }

  /** The index of the first entry that passes a test which all later ones pass too, or else `count`. */
  async search(passes: (entry: Uint8Array) => boolean): Promise<number> {
    let [low, high] = [0, this.count];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (passes(await this.at(middle))) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** The list with `entries` in the place of those from `from` up to `to`. */
  async splice(from: number, to: number, entries: readonly Uint8Array[] = []): Promise<EntryList> {
    if (from === to && entries.length === 0) return this;
    const pageBytes = this.pager.tuning.leafRows * BYTES_PER_LEAF_ROW;
    if (this.count === 0)
      return this.#over(pagesOf(entries, pageBytes).map((page) => [page, page.entries.count]));
    const first = await this.#pageAt(Math.min(from, this.count - 1));
    const last = await this.#pageAt(Math.min(Math.max(to - 1, from), this.count - 1));
    const joined = entriesOf(first.page, 0, from - first.start).concat(
      entries,
      entriesOf(last.page, to - last.start),
    );
    const root = await this.#branch();
    const old = root.children.map((ref, at): [Ref, number] => [ref, root.ends[at] - root.startOf(at)]);
    const made = pagesOf(joined, pageBytes).map((page): [Ref, number] => [page, page.entries.count]);
    return this.#over(old.slice(0, first.child).concat(made, old.slice(last.child + 1)));
  }

  append(entries: readonly Uint8Array[]): Promise<EntryList> {
    return this.splice(this.count, this.count, entries);
  }

  #over(children: readonly [page: Ref, count: number][]): EntryList {
    if (children.length === 0) return new EntryList(this.pager);
    const ends = Float64Array.from(children, ([, count]) => count);
    for (let at = 1; at < ends.length; at++) ends[at] += ends[at - 1];
    const pages = children.map(([page]) => page);
    return new EntryList(this.pager, new Branch(0, pages, NO_KEYS, ends), ends[ends.length - 1]);
  }

  async #branch(): Promise<Branch> {
    const [root] = await this.pager.load<Page>([this.root as Ref]);
    if (root.kind === 'branch' && root.count === this.count) return root;
    throw damaged(this.pager.backend, 'the root of a list does not fit the head');
  }

  async #pageAt(index: number): Promise<Placed> {
    const last = this.#last;
    if (last && index >= last.start && index < last.start + last.page.entries.count) return last;
    const root = await this.#branch();
    let child = 0;
    for (let high = root.children.length - 1; child < high; ) {
      const middle = (child + high) >>> 1;
      if (root.ends[middle] <= index) child = middle + 1;
      else high = middle;
    }
    const [page] = await this.pager.load<Page>([root.children[child]]);
    const start = root.startOf(child);
    if (page.kind !== 'values' || page.entries.count !== root.ends[child] - start)
      throw damaged(this.pager.backend, 'a page of a list does not fit the branch above it');
    this.#last = { page, child, start };
    return this.#last;
  }
}
