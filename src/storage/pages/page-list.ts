import { Branch, type Page, type Ref } from './page.ts';
import type { Pager } from './pager.ts';

const GROUP_BITS = 10;
const GROUP_SIZE = 1 << GROUP_BITS;
const NO_KEYS = new Uint32Array(0);

/** The counts of a group, of which each takes the start. */
const GROUP_ENDS = new Float64Array(GROUP_SIZE).map((_, at) => at + 1);

function groupOf(pages: readonly Ref[]): Branch {
  return new Branch(0, pages, NO_KEYS, GROUP_ENDS.subarray(0, pages.length));
}

function rootOf(children: readonly Ref[], pages: number): Branch {
  const ends = new Float64Array(children.length);
  for (let at = 0; at < ends.length; at++) ends[at] = Math.min((at + 1) * GROUP_SIZE, pages);
  return new Branch(0, children, NO_KEYS, ends);
}

/** An immutable list of pages: a root over groups of 1,024. */
export class PageList<P extends Page> {
  readonly height = 2;
  readonly pager: Pager;
  readonly root: Ref | undefined;
  readonly count: number;
  /** The groups that have been read. They are tiny beside their pages, and save two looks in the cache. */
  readonly #groups: (Branch | undefined)[] = [];

  constructor(pager: Pager, root?: Ref, count = 0) {
    this.pager = pager;
    this.root = root;
    this.count = count;
  }

  withRoot(root: Ref): PageList<P> {
    return new PageList(this.pager, root, this.count);
  }

  /** The reference at an index, if it can be had without waiting. */
  peekRef(index: number): Ref | undefined {
    const group = this.#groups[index >>> GROUP_BITS] ?? this.#peekGroup(index >>> GROUP_BITS);
    return group?.children[index & (GROUP_SIZE - 1)];
  }

  #peekGroup(number: number): Branch | undefined {
    const root = this.pager.peek(this.root as Ref) as Branch | undefined;
    this.#groups[number] = root && (this.pager.peek(root.children[number]) as Branch | undefined);
    return this.#groups[number];
  }

  /** The page at an index, if it can be had without waiting. */
  peek(index: number): P | undefined {
    const ref = this.peekRef(index);
    return ref === undefined ? undefined : (this.pager.peek(ref) as P | undefined);
  }

  readAtOnce(index: number): P | undefined {
    const ref = this.peekRef(index);
    return typeof ref === 'number' ? (this.pager.readAtOnce(ref) as P | undefined) : undefined;
  }

  async load(indexes: readonly number[]): Promise<P[]> {
    return this.pager.load<P>(await this.refs(indexes));
  }

  async refs(indexes: readonly number[]): Promise<Ref[]> {
    const [root] = await this.pager.load<Branch>([this.root as Ref]);
    const groups = await this.pager.load<Branch>(indexes.map((index) => root.children[index >>> GROUP_BITS]));
    return indexes.map((index, at) => groups[at].children[index & (GROUP_SIZE - 1)]);
  }

  /** The list with `pages` in the place of everything from `start` on. */
  async replaceFrom(start: number, pages: readonly Ref[]): Promise<PageList<P>> {
    if (pages.length === 0) return this;
    const [root] = await this.pager.load<Branch>(this.root === undefined ? [] : [this.root]);
    const whole = start >>> GROUP_BITS;
    const groups = root?.children.slice(0, whole) ?? [];
    let tail: readonly Ref[] = pages;
    if (start % GROUP_SIZE > 0) {
      const [partial] = await this.pager.load<Branch>([root.children[whole]]);
      tail = partial.children.slice(0, start % GROUP_SIZE).concat(pages);
    }
    for (let at = 0; at < tail.length; at += GROUP_SIZE) {
      groups.push(groupOf(tail.slice(at, at + GROUP_SIZE)));
    }
    const count = start + pages.length;
    return new PageList(this.pager, rootOf(groups, count), count);
  }
}
