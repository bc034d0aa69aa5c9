/** The contexts of a document that is being written, each with its compaction. */
import type { Pacer } from '../../pacer.ts';
import { hasScheme, resolveIri } from '../../value/iri.ts';
import { FORMATS } from '../formats.ts';
import type { Context } from '../jsonld/context.ts';
import { Contexts } from '../jsonld/contexts.ts';
import { hasScope } from '../jsonld/entries.ts';
import { givenContext } from '../jsonld/given.ts';
import { isLocalContext, type Term } from '../jsonld/library.ts';
import { type ContextSources, loadRemoteContext } from '../jsonld/remote.ts';
import type { JsonLdContext } from '../reader.ts';
import { Compaction } from './compaction.ts';

/** There is no base, since the document must mean the same wherever it is put. */
const READING = {
  format: FORMATS.jsonld,
  prefixes: new Map<string, string>(),
  isFormatGiven: true,
  isLocalFile: false,
  graph: undefined,
  labelPrefix: '',
  onPrefix: () => {},
};

export class Scopes {
  /** What the document has as its `@context`. */
  readonly local: unknown;
  readonly #contexts: Contexts;
  readonly #sources: ContextSources;
  readonly #compactions = new WeakMap<Context, Compaction>();
  /** Every term of the contexts that have been applied is among these. */
  readonly #names = new Set<string>();
  readonly #seen = new Set<unknown>();

  private constructor(contexts: Contexts, local: unknown, sources: ContextSources) {
    this.#contexts = contexts;
    this.local = local;
    this.#sources = sources;
  }

  /** @throws `INVALID_ARGUMENT` if the context cannot be used. */
  static async of(context: JsonLdContext, sources: ContextSources): Promise<Scopes> {
    const contexts = await Contexts.of({ ...sources, ...READING, context });
    const scopes = new Scopes(contexts, givenContext(context, sources.pacer), sources);
    await scopes.#noteNames(scopes.local);
    return scopes;
  }

  get pacer(): Pacer {
    return this.#sources.pacer;
  }

  /** The context of the document's outermost object. */
  get top(): Context {
    return this.#contexts.initial;
  }

  compaction(context: Context): Compaction {
    const compaction = this.#compactions.get(context) ?? new Compaction(context, this.#names);
    this.#compactions.set(context, compaction);
    return compaction;
  }

  /** `base` after the context that `key` has in `context`, if it has one. */
  ofKey(context: Context, key: string, base: Context): Promise<Context> | Context {
    const term = context.term(key);
    return hasScope(term) ? this.#scoped(base, term, 'property') : base;
  }

  async ofTypes(untyped: Context, types: readonly string[]): Promise<Context> {
    let context = untyped;
    for (const type of types.toSorted()) {
      const term = untyped.term(type);
      if (hasScope(term)) context = await this.#scoped(context, term, 'type');
    }
    return context;
  }

  async #scoped(context: Context, term: Term, scope: 'property' | 'type'): Promise<Context> {
    const scoped = await this.#contexts.withScoped(context, term, scope);
    await this.#noteNames(term['@context']);
    return scoped;
  }

  async #noteNames(local: unknown, from?: string): Promise<void> {
    const item = typeof local === 'string' && from ? resolveIri(local, from) : local;
    if (this.#seen.has(item)) return;
    this.#seen.add(item);
    if (Array.isArray(item)) for (const part of item) await this.#noteNames(part, from);
    else if (isLocalContext(item)) {
      for (const name of Object.keys(item)) this.#names.add(name);
      await this.#noteNames(item['@import'], from);
    } else if (typeof item === 'string' && hasScheme(item)) {
      await this.#noteNames(await loadRemoteContext(item, this.#sources), item);
    }
  }
}
