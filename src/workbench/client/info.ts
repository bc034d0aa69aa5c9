/** What the server last said about its store. */
import type { Prefixes } from '../terms/names.ts';
import { request } from './http.ts';

interface Stats {
  readonly quads: number;
  readonly graphs: number;
  readonly predicates: number;
  readonly values: number;
  readonly version: number;
  readonly diskBytes?: number | null;
}

export interface Info {
  readonly readOnly: boolean;
  readonly stats: Stats;
  readonly prefixes: Prefixes;
}

let latest: Info | undefined;

export const currentPrefixes = (): Prefixes => latest?.prefixes ?? new Map();

/** Asks the server again, and sends `infochange` to the window. */
export async function refreshInfo(): Promise<Info> {
  const { readOnly, stats, prefixes } = await (await request('info')).json();
  latest = { readOnly, stats, prefixes: new Map(Object.entries(prefixes)) };
  dispatchEvent(new Event('infochange'));
  return latest;
}

export const currentInfo = async (): Promise<Info> => latest ?? refreshInfo();
