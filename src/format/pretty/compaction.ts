/**
 * The shortest spelling of keys, names and values under one JSON-LD context. Each spelling is checked
 * by the code that reads it, so none can change what it stands for.
 */
import { excerpt, QuadratError } from '../../errors.ts';
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import type { LangValue, Literal, Value } from '../../value/value.ts';
import { abbreviator } from '../abbreviate.ts';
import type { Context } from '../jsonld/context.ts';
import { hasScope } from '../jsonld/entries.ts';
import { isLocalContext, type Term } from '../jsonld/library.ts';
import { remembering } from './page.ts';

/** What a key has to hold: one value, or a list, whose items are gone through once for each term. */
export type Content = Value | { readonly kind: 'list'; readonly items: () => Iterable<Content> };

/** How the values under a key are laid out. The other containers are not written. */
type Container = '@list' | '@language' | '@set' | 'none' | 'other';

const json = JSON.stringify;

const byLength = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : 1);

function containerOf(term: Term | undefined): Container {
  const kinds = term?.['@container'] ?? [];
  const [kind = kinds.length > 0 ? '@set' : 'none'] = kinds.filter((one) => one !== '@set');
  const isKnown = kind === '@list' || kind === '@language' || kind === '@set' || kind === 'none';
  return isKnown && term?.['@type'] !== '@json' ? kind : 'other';
}

/** Readers differ on which of its two definitions such a term has. */
function redefinesItself(key: string, term: Term | undefined): boolean {
  return [term?.['@context']]
    .flat()
    .some((local) => local === null || (isLocalContext(local) && Object.hasOwn(local, key)));
}

const coerces = (term: Term): boolean =>
  term['@type'] !== undefined || term['@language'] !== undefined || term['@direction'] !== undefined;

/** The JSON number or boolean that every reader takes for exactly this literal. */
function nativeOf(literal: Literal): string | undefined {
  const isExact =
    literal.kind === 'bool' || (literal.kind === 'int' && Number.isSafeInteger(Number(literal.value)));
  return isExact ? String(literal.value) : undefined;
}

export class Compaction {
  readonly context: Context;
  /** The terms that have been written, alone or as a prefix. */
  readonly used = new Set<string>();
  /** The terms for each IRI or keyword, the shortest first. */
  readonly #terms = new Map<string, string[]>();
  readonly #abbreviate: (iri: string) => string | undefined;
  readonly #name = remembering(
    (iri: string) => this.#terms.get(iri)?.[0] ?? this.#plainKeys(iri)[0] ?? this.#refuse(iri),
  );

  /** Of the context's terms, it uses those among `names`. */
  constructor(context: Context, names: Iterable<string>) {
    this.context = context;
    const prefixes: [string, string][] = [];
    for (const name of [...names].sort(byLength)) {
      const term = context.term(name);
      const iri = term?.['@id'];
      if (!term || typeof iri !== 'string' || term.reverse || name.startsWith('@')) continue;
      this.#terms.set(iri, [...(this.#terms.get(iri) ?? []), name]);
      if (term._prefix) prefixes.unshift([name, iri]);
    }
    this.#abbreviate = abbreviator(Object.fromEntries(prefixes), (name, rest) => rest !== '' && name !== '_');
  }

  /** The alias of a keyword, if it has one that means the same in the context around this one. */
  keyword(keyword: string, outer = this.context): string {
    const isPlain = (name: string): boolean =>
      outer.expandKey(name) === keyword && !hasScope(this.context.term(name));
    return this.#terms.get(keyword)?.find(isPlain) ?? keyword;
  }

  /** An IRI as the name of a node. */
  id(iri: string): string {
    const base = this.context.base?.iri.replace(/#.*/s, '');
    const starts = base ? [base, base.slice(0, base.lastIndexOf('/') + 1)] : [];
    const relative = starts.filter((start) => iri.startsWith(start)).map((start) => iri.slice(start.length));
    const isRight = (id: string | undefined): id is string =>
      id !== undefined &&
      !/^$|^@/.test(id) &&
      !this.context.term(id)?.['@id']?.startsWith('@') &&
      this.context.expandId(id) === iri;
    const spellings = [this.#abbreviate(iri), ...relative.filter((id) => !id.includes(':')), iri];
    return this.#noted(spellings.find(isRight) ?? this.#refuse(iri));
  }

  containerOf(key: string): Container {
    return containerOf(this.context.term(key));
  }

  /** Whether a lone value under the key is written in an array. */
  isSet(key: string): boolean {
    return this.context.term(key)?.['@container']?.includes('@set') === true;
  }

  /** Gives the function that chooses a key for each content of one property. `isFree` says which it may take. */
  keysFor(predicate: string, isFree: (key: string) => boolean): (content: Content) => string {
    const terms = (this.#terms.get(predicate) ?? []).filter(
      (key) => this.containerOf(key) !== 'other' && !redefinesItself(key, this.context.term(key)),
    );
    let plain: string | undefined;
    return (content) => {
      let [best, bestFit]: [string | undefined, number] = [undefined, -1];
      for (const key of terms) {
        const fit = isFree(key) ? this.#fitOf(key, content) : -1;
        if (fit > bestFit) [best, bestFit] = [key, fit];
      }
      if (best !== undefined && bestFit > 0) return this.#noted(best);
      plain ??= this.#plainKeys(predicate).find(isFree);
      return this.#noted(plain ?? best ?? this.#refuse(predicate));
    };
  }

  /** The JSON string, number or boolean that stands for the value under this key, if one does. */
  scalar(key: string, value: Value): string | undefined {
    if (!this.#takesScalar(key, value) || value.kind === 'triple') return undefined;
    if (value.kind === 'blank') return json(`_:${value.value}`);
    if (value.kind !== 'iri') return nativeOf(value) ?? json(lexicalForm(value));
    return json(this.context.term(key)?.['@type'] === '@id' ? this.id(value.value) : this.type(value.value));
  }

  /** An IRI as a type, or as a value that the vocabulary applies to. */
  type(iri: string): string {
    return this.#noted(this.#name(iri));
  }

  /** A term with a context of its own would bring that into the value's object. */
  datatype(iri: string): string {
    const name = this.#name(iri);
    return this.#noted(
      hasScope(this.context.term(name)) ? (this.#plainKeys(iri)[0] ?? this.#refuse(iri)) : name,
    );
  }

  #takesScalar(key: string, value: Value): boolean {
    const coercion = this.context.term(key)?.['@type'];
    const type = coercion === '@none' ? undefined : coercion;
    switch (value.kind) {
      case 'triple':
        return false;
      case 'iri':
      case 'blank':
        return type === '@id' || type === '@vocab';
      case 'string':
        if (type !== undefined) return type === datatypeOf(value);
        return !this.#setting(key, '@language') && !this.#setting(key, '@direction');
      case 'lang':
        return (
          type === undefined &&
          this.#setting(key, '@language') === value.language &&
          this.#takesDirection(key, value)
        );
      default:
        return type === datatypeOf(value) || (type === undefined && nativeOf(value) !== undefined);
    }
  }

  #setting(key: string, keyword: '@language' | '@direction'): string | undefined {
    const own = this.context.term(key)?.[keyword];
    return (own === undefined ? this.context.definitions[keyword] : own)?.toLowerCase();
  }

  #takesDirection(key: string, { direction }: LangValue): boolean {
    return this.#setting(key, '@direction') === direction;
  }

  /**
   * How well a term suits the content, much as the standard ranks them: by its container, and then by its
   * type or language. At 0 it is meant for other values, and below that it cannot hold this one.
   */
  #fitOf(key: string, content: Content): number {
    const term = this.context.term(key) as Term;
    const container = containerOf(term);
    if (container === '@list' && content.kind !== 'list') return -1;
    if (container === '@language') {
      const isText = content.kind === 'lang' && this.#takesDirection(key, content);
      return isText && this.context.expandKey(content.language) !== '@none' ? 7 : -1;
    }
    if (coerces(term) && !this.#takesAll(key, content)) return 0;
    const rank = container === '@list' ? 5 : container === '@set' ? 3 : 1;
    const prefersTerms = content.kind === 'iri' && this.#terms.has(content.value);
    const isPreferred = term['@type'] === (prefersTerms ? '@vocab' : '@id');
    return rank + (coerces(term) ? 1 : 0) + (isPreferred ? 0.5 : 0);
  }

  #takesAll(key: string, content: Content): boolean {
    if (content.kind !== 'list') return this.#takesScalar(key, content);
    for (const item of content.items()) if (!this.#takesAll(key, item)) return false;
    return true;
  }

  /** The spellings of an IRI as a key that no term defines, the shortest kind first. */
  #plainKeys(iri: string): string[] {
    const vocabulary = this.context.definitions['@vocab'];
    const word = vocabulary && iri.startsWith(vocabulary) ? iri.slice(vocabulary.length) : '';
    return [/^@|:/.test(word) ? '' : word, this.#abbreviate(iri) ?? '', iri].filter(
      (key) => key !== '' && !this.context.term(key) && this.context.expandKey(key) === iri,
    );
  }

  #noted(spelling: string): string {
    const colon = spelling.indexOf(':');
    const name = colon < 0 ? spelling : spelling.slice(0, colon);
    if (!spelling.startsWith('://', colon) && this.context.term(name)) this.used.add(name);
    return spelling;
  }

  #refuse(iri: string): never {
    const term = this.context.term(iri) ? iri : iri.slice(0, iri.indexOf(':'));
    throw new QuadratError(
      'UNSUPPORTED',
      `JSON-LD cannot hold <${excerpt(iri)}> with this context, whose term "${excerpt(term)}" gives it ` +
        'another meaning. Correct the IRI, rename that term, or leave out the context.',
    );
  }
}
