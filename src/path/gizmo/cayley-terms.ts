/** Finds what the dialect `cayley` has made of the terms that a script writes as Cayley knew them. */
import { QuadratError } from '../../errors.ts';
import { relativeName, type Spelling } from '../../format/cayley/spelling.ts';
import {
  cayleyBlank,
  cayleyIri,
  cayleyLiteral,
  MARKS,
  NAMESPACES,
  standIn,
} from '../../format/cayley/values.ts';
import { NO_ID } from '../../ids/reserved.ts';
import type { Pacer } from '../../pacer.ts';
import { findValues } from '../../storage/dictionary/find.ts';
import { inUse } from '../../storage/indexes/match.ts';
import type { State } from '../../storage/state.ts';
import { startsSomeRow } from '../../storage/tree/probe.ts';
import { iri, typed } from '../../value/construct.ts';
import { iriProblem } from '../../value/iri.ts';
import { parseValue } from '../../value/parse-value.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import { isResource, type Value } from '../../value/value.ts';
import { blanksLabelled, commonLabelPrefixes } from './cayley-store.ts';
import { type Place, type Terms, valueOfText } from './terms.ts';

/** With more documents than this, it is quicker to read all the labels than to try each prefix. */
const MOST_TRIED_PREFIXES = 16;

/** A value that the store has for a written one. */
interface Found {
  readonly value: Value;
  readonly isStandIn: boolean;
  readonly isSubject: boolean;
}

/** A written value, and what it may have become, the likeliest first. */
interface Wanted {
  readonly written: Value;
  readonly candidates: readonly Value[];
  readonly found: Found[];
}

function distinct(values: readonly Value[]): Value[] {
  return [...new Map(values.map((value) => [formatTerm(value), value])).values()];
}

/** One node of Cayley's may be two values here: a literal where it is an object, and an IRI elsewhere. */
function fitting(found: readonly Found[], place: Place): readonly Found[] {
  const standIns = found.filter(({ isStandIn }) => isStandIn);
  const others = found.filter(({ isStandIn }) => !isStandIn);
  if (place === 'node') return found;
  if (place === 'predicate') return found.filter(({ value }) => value.kind === 'iri');
  if (place === 'graph') return found.filter(({ value }) => isResource(value));
  if (place === 'constant') return others;
  return others.length === 0 || standIns.some(({ isSubject }) => isSubject) ? standIns : others;
}

/** Until `lookUp`, it only notes the values that it is asked for. */
export class CayleyTerms implements Terms {
  readonly isCayley = true;
  readonly #state: State;
  /** Those that a relative IRI may have been resolved against, the last being none. */
  readonly #bases: readonly (string | undefined)[];
  readonly #wanted = new Map<string, Wanted>();

  constructor(state: State, base: string | undefined) {
    this.#state = state;
    this.#bases = [...new Set([base, state.prefixes[MARKS.base]].filter(Boolean)), undefined];
  }

  iri(reference: string): Value {
    return { kind: 'iri', value: reference };
  }

  blank(label: string): Value {
    return { kind: 'blank', value: label };
  }

  typed(lexical: string, datatype: string): Value {
    return iriProblem(datatype) ? { kind: 'typed', value: lexical, datatype } : typed(lexical, datatype);
  }

  /** What is no N-Quads term is read as any string of a script is. */
  raw(text: string): Value {
    try {
      return parseValue(text);
    } catch (error) {
      if (!(error instanceof QuadratError)) throw error;
      return valueOfText(text, this);
    }
  }

  stored(written: Value, place: Place): Value[] {
    const key = formatTerm(written);
    const wanted = this.#wanted.get(key) ?? { written, candidates: this.#candidatesFor(written), found: [] };
    this.#wanted.set(key, wanted);
    const values = fitting(wanted.found, place).map(({ value }) => value);
    return values.length > 0 ? values : [wanted.candidates[0]];
  }

  /** Finds out what the store has for each value that was asked for. */
  async lookUp(pacer: Pacer): Promise<void> {
    const all = [...this.#wanted.values()];
    const blanks = all.filter(({ written }) => written.kind === 'blank');
    await this.#find(all, ({ candidates }) => candidates);
    const lacking = (): Wanted[] => blanks.filter(({ found }) => found.length === 0);
    if (lacking().length === 0) return;
    const prefixes = [...(await commonLabelPrefixes(this.#state))];
    if (prefixes.length <= MOST_TRIED_PREFIXES)
      await this.#find(lacking(), ({ written }) =>
        prefixes.map((prefix) => cayleyBlank(String(written.value), prefix)),
      );
    if (lacking().length === 0) return;
    const labelOf = ({ candidates }: Wanted): string => String(candidates[0].value);
    const labelled = await blanksLabelled(this.#state, lacking().map(labelOf), pacer);
    await this.#find(lacking(), (wanted) => labelled.get(labelOf(wanted)) ?? []);
  }

  /** What filters and sorts see. A script that writes an IRI as it is stored sees such IRIs. */
  async spelling(): Promise<Spelling | undefined> {
    const base: string | undefined = this.#state.prefixes[MARKS.base];
    const iris = [...this.#wanted.values()].flatMap(({ written }) =>
      written.kind === 'iri' ? written.value : [],
    );
    if (iris.some((text) => relativeName(text, base) !== undefined)) return undefined;
    const short = [...NAMESPACES].filter(([, namespace]) => !iris.some((text) => text.startsWith(namespace)));
    const [first = '', ...others] = await commonLabelPrefixes(this.#state);
    // The labels of several documents differ only by their prefixes. One in lower case is likelier a word.
    const labelPrefix = others.length === 0 && /[A-Z]/.test(first) ? first : '';
    return { base, labelPrefix, prefixes: short.map(([prefix]) => prefix) };
  }

  #irisFor(reference: string): Value[] {
    const rewritten = this.#bases.map((base) => cayleyIri(reference, base));
    return distinct(iriProblem(reference) ? rewritten : [...rewritten, iri(reference)]);
  }

  #candidatesFor(written: Value): Value[] {
    if (written.kind === 'iri') return this.#irisFor(written.value);
    if (written.kind === 'blank') return [cayleyBlank(written.value, '')];
    if (written.kind !== 'typed') return [written];
    const literals = this.#irisFor(written.datatype).map(({ value }) =>
      cayleyLiteral(written.value, String(value)),
    );
    return distinct(iriProblem(written.datatype) ? literals : [...literals, written]);
  }

  /** Looks for the candidates, and for the IRIs that would stand in for them. */
  async #find(list: readonly Wanted[], candidatesOf: (wanted: Wanted) => readonly Value[]): Promise<void> {
    const tried = list.flatMap((wanted) =>
      candidatesOf(wanted).flatMap((value) => [
        { wanted, value, isStandIn: false },
        ...(value.kind === 'iri' ? [] : [{ wanted, value: standIn(value), isStandIn: true }]),
      ]),
    );
    const state = this.#state;
    const allIds = await findValues(
      state,
      tried.map(({ value }) => value),
    );
    const known = tried.filter((_, at) => allIds[at] !== NO_ID);
    const ids = allIds.filter((id) => id !== NO_ID);
    const [isUsed, isSubject] = [await inUse(state, ids), await startsSomeRow([state.spog], ids)];
    for (const [at, { wanted, value, isStandIn }] of known.entries())
      if (isUsed[at]) wanted.found.push({ value, isStandIn, isSubject: isSubject[at] === 1 });
  }
}
