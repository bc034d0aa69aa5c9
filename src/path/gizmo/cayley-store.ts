/** What a store's own content tells of a load with the dialect `cayley`. */
import { cayleyIri, isMadeByDialect, MARKS, standIn } from '../../format/cayley/values.ts';
import { FIRST_VALUE_ID, NO_ID } from '../../ids/reserved.ts';
import type { Pacer } from '../../pacer.ts';
import { largeEntry, visitEntries } from '../../storage/dictionary/entries.ts';
import { findValues } from '../../storage/dictionary/find.ts';
import { inUse } from '../../storage/indexes/match.ts';
import type { State } from '../../storage/state.ts';
import { string } from '../../value/construct.ts';
import { decodeValue } from '../../value/encoding.ts';
import { hasScheme } from '../../value/iri.ts';
import type { Value } from '../../value/value.ts';

/** What a load puts before the labels of its document. */
const LABEL_PREFIX = /^[A-Za-z]{12}_/;
/** A short string in a script, without its angle brackets. */
const QUOTED = /(["'`])<?([^"'`\\\n]{1,200}?)>?\1/g;
const MOST_TRIED_TEXTS = 32;
const SCAN_LENGTH = 16_384;

function idsFrom(start: number, length: number): number[] {
  return Array.from({ length }, (_, at) => FIRST_VALUE_ID + start + at);
}

/** The ids of some runs of values, from the first that a store took to the last. Of a small store, all. */
function sampleOf({ valueCount }: State, runs: number, length: number): number[] {
  if (valueCount <= runs * length) return idsFrom(0, valueCount);
  const stride = (valueCount - length) / (runs - 1);
  return Array.from({ length: runs }, (_, run) => idsFrom(Math.floor(run * stride), length)).flat();
}

/** Large values are passed over. */
async function visitValues(
  state: State,
  ids: readonly number[],
  visit: (value: Value, id: number) => void,
): Promise<void> {
  await visitEntries(state, Uint32Array.from(ids), (page, slot, at) => {
    const { bytes, offsets } = page.entries;
    const isSmall = offsets[slot + 1] > offsets[slot] && !largeEntry(page, slot);
    if (isSmall) visit(decodeValue(bytes.subarray(offsets[slot], offsets[slot + 1])), ids[at]);
  });
}

/** Keeps an answer for as long as the store takes no new value. */
function remembered<Answer>(find: (state: State) => Promise<Answer>): (state: State) => Promise<Answer> {
  const answers = new WeakMap<object, Answer>();
  return async (state) => {
    if (!answers.has(state.values)) answers.set(state.values, await find(state));
    return answers.get(state.values) as Answer;
  };
}

const sampledNames = remembered(async (state) => {
  const ids: number[] = [];
  await visitValues(state, sampleOf(state, 8, 16), (value, id) => {
    if (value.kind === 'iri' && isMadeByDialect(value.value)) ids.push(id);
  });
  return ids;
});

/** What the first strings of a script would have become, were they Cayley's names. */
function namesIn(script: string): Value[] {
  const names: Value[] = [];
  let tried = 0;
  for (const [, , text] of script.matchAll(QUOTED)) {
    if (!hasScheme(text) && text.isWellFormed())
      names.push(cayleyIri(text, undefined), standIn(string(text)));
    if (++tried === MOST_TRIED_TEXTS) break;
  }
  return names;
}

/**
 * A load leaves a prefix to say so. Without that, as after an older release or a dump, the store must have an
 * IRI that only the dialect makes: one among a sample of its values, or one for a name in the script.
 */
export async function isFromCayley(state: State, script: string): Promise<boolean> {
  if (Object.values(MARKS).some((name) => Object.hasOwn(state.prefixes, name))) return true;
  const names = namesIn(script);
  const named = names.length > 0 ? await findValues(state, names) : [];
  const ids = [...(await sampledNames(state)), ...named.filter((id) => id !== NO_ID)];
  return ids.length > 0 && (await inUse(state, Uint32Array.from(ids))).includes(1);
}

function notePrefixOf(value: Value, prefixes: Set<string>): void {
  if (value.kind === 'blank') prefixes.add(LABEL_PREFIX.exec(value.value)?.[0] ?? '');
}

/** The prefixes of the labels in a sample of the values. The empty one stands for labels that were kept. */
export const commonLabelPrefixes = remembered(async (state): Promise<ReadonlySet<string>> => {
  const prefixes = new Set<string>();
  await visitValues(state, sampleOf(state, 64, 64), (value) => notePrefixOf(value, prefixes));
  return prefixes;
});

/** The blank nodes that a load has made of these labels, by label. It reads every value of the store. */
export async function blanksLabelled(
  state: State,
  labels: readonly string[],
  pacer: Pacer,
): Promise<ReadonlyMap<string, Value[]>> {
  const found = new Map(labels.map((label): [string, Value[]] => [label, []]));
  for (let start = 0; start < state.valueCount; start += SCAN_LENGTH) {
    await visitValues(state, idsFrom(start, Math.min(SCAN_LENGTH, state.valueCount - start)), (value) => {
      if (value.kind === 'blank') found.get(value.value.replace(LABEL_PREFIX, ''))?.push(value);
    });
    await pacer.pause();
  }
  return found;
}
