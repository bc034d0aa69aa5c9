import type { Pacer } from '../../pacer.ts';
import { dirtyBytes, type Ref } from './page.ts';
import { type PageSink, PageWriter } from './page-writer.ts';
import type { Pager } from './pager.ts';

/** A tree or a list: pages under one root. */
export interface Part {
  readonly pager: Pager;
  /** `undefined` if it is empty. */
  readonly root: Ref | undefined;
  /** The number of levels of branches. */
  readonly height: number;
  readonly count: number;
  withRoot(root: Ref): Part;
}

/** Where a stored part starts: the id of its root (0 if it is empty), its height, and its count. */
export type PartRoot = readonly [id: number, height: number, count: number];

/** The part must be stored. */
export function rootOf({ root, height, count }: Part): PartRoot {
  return [(root as number | undefined) ?? 0, height, count];
}

/** The same part with no dirty page. It can be read once the writer has finished. */
export async function storePart<P extends Part>(part: P, writer: PageWriter): Promise<P> {
  return typeof part.root === 'object' ? (part.withRoot(await writer.store(part.root)) as P) : part;
}

/** The same part, with its dirty pages written if they have become too many. Nothing is committed. */
export async function relievePart<P extends Part>(part: P, sink: PageSink, pacer: Pacer): Promise<P> {
  if (dirtyBytes(part.root) <= part.pager.tuning.dirtyBytes) return part;
  const writer = new PageWriter(part.pager, sink, pacer);
  const stored = await storePart(part, writer);
  await writer.finish();
  return stored;
}
