import type { Ref } from '../pages/page.ts';
import type { Pager } from '../pages/pager.ts';

/**
 * An immutable, sorted set of rows of `width` integers: a B+tree whose branches count the rows below
 * them. `Cursor` and `Probe` read it, and `editTree` makes the next version.
 */
export class Tree {
  readonly pager: Pager;
  readonly width: number;
  /** `undefined` when there are no rows. */
  readonly root: Ref | undefined;
  /** The number of levels of branches above the leaves. */
  readonly height: number;
  readonly count: number;

  constructor(pager: Pager, width: number, root?: Ref, height = 0, count = 0) {
    this.pager = pager;
    this.width = width;
    this.root = root;
    this.height = height;
    this.count = count;
  }

  /** The most rows in a leaf. One of wide rows is at most eight times as large as one of quads. */
  get leafRows(): number {
    const { leafRows } = this.pager.tuning;
    return this.width <= 32 ? leafRows : Math.max(Math.floor((leafRows * 32) / this.width), 4);
  }

  withRoot(root: Ref): Tree {
    return new Tree(this.pager, this.width, root, this.height, this.count);
  }
}
