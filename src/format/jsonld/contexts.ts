import { excerpt, QuadratError } from '../../errors.ts';
import { Fault } from '../fault.ts';
import type { ReadContext } from '../reader.ts';
import { builtInContext } from './built-in/contexts.ts';
import { absolute, type Base, Context, rebased } from './context.ts';
import { apply, hasRelativeVocabulary, notAContext, share } from './definitions.ts';
import { givenContext, snapshot } from './given.ts';
import { isLocalContext, type LocalContext, NO_DEFINITIONS, type Term } from './library.ts';
import { loadRemoteContext } from './remote.ts';

/** How many remote contexts one `@context` may bring in, which also ends a cycle. */
const MAX_REMOTE_CONTEXTS = 100;

/** Documents repeat a few contexts many times. */
const REMEMBERED_CONTEXTS = 256;

/** Where a local context stands: in a node, or in the definition of a property or a type. */
type Scope = 'node' | 'property' | 'type';

/** A remote context. */
interface Source {
  readonly url: string;
  readonly value: unknown;
  /** Its prefixes are then no choice of the document's, and only that of its vocabulary is passed on. */
  readonly isBuiltIn: boolean;
}

/** An object or `null` from a local context, and the remote context that held it. */
type Part = [local: LocalContext | null, source: Source | undefined];

/** By the text of a node's context, or by the term that has a scoped one. A failure is remembered too. */
type Derived = Record<Scope, Map<string | Term, Promise<Context>>>;

/** Makes the contexts of one document. */
export class Contexts {
  /** The one in which nothing is defined. */
  readonly empty: Context;
  readonly #reading: ReadContext;
  readonly #sources = new WeakMap<Term, Source>();
  #initial: Context;
  #derived = new Map<Context, Derived>();
  #derivedCount = 0;

  private constructor(reading: ReadContext) {
    const { base, onRelative } = reading;
    this.#reading = reading;
    this.empty = new Context(NO_DEFINITIONS, base === undefined ? undefined : { iri: base, onRelative });
    this.#initial = this.empty;
  }

  /** @throws `INVALID_ARGUMENT` if the option `context` cannot be used. */
  static async of(reading: ReadContext): Promise<Contexts> {
    const contexts = new Contexts(reading);
    if (reading.context === undefined) return contexts;
    try {
      const given = givenContext(reading.context, reading.pacer);
      contexts.#initial = await contexts.#derive(contexts.empty, given, 'node', undefined);
      return contexts;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const problem = `The context of --context or the context option cannot be used. ${error.message}`;
      throw new QuadratError('INVALID_ARGUMENT', problem, { cause: error.cause });
    }
  }

  /** The one in which a document starts. */
  get initial(): Context {
    return this.#initial;
  }

  /** The context after a node's `@context`. */
  withLocal(context: Context, local: unknown): Promise<Context> {
    return this.#remembered(context, 'node', JSON.stringify(local), () =>
      this.#derive(context, local, 'node', undefined),
    );
  }

  /** The context after that in a term's definition, which must have one. */
  withScoped(context: Context, term: Term, scope: 'property' | 'type'): Promise<Context> {
    return this.#remembered(context, scope, term, () =>
      this.#derive(context, term['@context'], scope, this.#sources.get(term)),
    );
  }

  #remembered(
    context: Context,
    scope: Scope,
    key: string | Term,
    derive: () => Promise<Context>,
  ): Promise<Context> {
    const known = this.#derived.get(context)?.[scope].get(key);
    if (known) return known;
    if (++this.#derivedCount % REMEMBERED_CONTEXTS === 0) this.#derived = new Map();
    const all = this.#derived.get(context) ?? { node: new Map(), property: new Map(), type: new Map() };
    const derived = derive();
    all[scope].set(key, derived);
    this.#derived.set(context, all);
    return derived;
  }

  async #derive(
    context: Context,
    local: unknown,
    scope: Scope,
    source: Source | undefined,
  ): Promise<Context> {
    const parts = await this.#partsOf(local, source, []);
    let after = context;
    for (const part of parts) {
      await this.#reading.pacer.pause();
      after = await this.#apply(after, part, scope);
    }
    const propagates = parts[0]?.[0]?.['@propagate'] ?? scope !== 'type';
    const isReset = parts.some(([part]) => part === null);
    const inherited = isReset && propagates ? undefined : context.previous;
    return new Context(after.definitions, after.base, inherited ?? (propagates ? undefined : context));
  }

  async #partsOf(local: unknown, source: Source | undefined, loaded: string[]): Promise<Part[]> {
    const parts: Part[] = [];
    for (const item of Array.isArray(local) ? local : [local]) {
      if (typeof item === 'string') {
        const remote = await this.#load(item, source);
        if (loaded.push(remote.url) > MAX_REMOTE_CONTEXTS) {
          const problem = `A context may include ${MAX_REMOTE_CONTEXTS} others`;
          throw new Fault(`${problem}. Does <${excerpt(remote.url, 200)}> include itself?`, 'LIMIT');
        }
        for (const part of await this.#partsOf(remote.value, remote, loaded)) parts.push(part);
      } else if (item === null || isLocalContext(item)) parts.push([item, source]);
      else throw notAContext(item);
    }
    return parts;
  }

  async #load(reference: string, from: Source | undefined): Promise<Source> {
    const base = from?.url ?? this.#reading.base;
    const url = absolute(reference, base === undefined ? undefined : { iri: base });
    const value = await loadRemoteContext(url, this.#reading, reference);
    const isBuiltIn = Object.isFrozen(value) && value === (await builtInContext(url));
    return { url, value: snapshot(value, this.#reading.pacer), isBuiltIn };
  }

  async #import(reference: unknown, from: Source | undefined): Promise<Source & { value: LocalContext }> {
    const source = typeof reference === 'string' ? await this.#load(reference, from) : undefined;
    if (isLocalContext(source?.value) && !('@import' in source.value))
      return { ...source, value: source.value };
    throw new Fault('@import must be the URL of a context that is one object, with no @import of its own.');
  }

  async #apply(before: Context, [part, source]: Part, scope: Scope): Promise<Context> {
    if (part === null) {
      if (scope === 'property' || !before.definitions.mappings.some((term) => term.protected === true))
        return this.empty;
      throw new Fault('A context of null may not clear protected terms.');
    }
    const imported = '@import' in part ? await this.#import(part['@import'], source) : undefined;
    let local = imported ? without('@import', { ...imported.value, ...part }) : part;
    // The base is the document's own affair, so that of a remote context does not count.
    const base = source ? before.base : baseAfter(local['@base'], before.base);
    if (!source && '@base' in local) local = without('@base', local);
    if (base && hasRelativeVocabulary(local, before.definitions))
      local = { ...local, '@vocab': absolute(local['@vocab'] as string, base) };
    if (!source && scope === 'node') local = share(local);
    const { definitions, prefixes, scoped } = await apply(before.definitions, local, scope === 'property');
    if (source) for (const term of scoped) this.#sources.set(term, source);
    for (const [name, namespace] of prefixes) {
      const isBuiltIn = source?.isBuiltIn || (imported?.isBuiltIn && !Object.hasOwn(part, name));
      // Without that of its own vocabulary, `schema:` in a query would mean https://schema.org/, and find nothing.
      if (!isBuiltIn || namespace === local['@vocab']) this.#reading.onPrefix(name, namespace);
    }
    return new Context(definitions, base);
  }
}

function without(keyword: string, { [keyword]: _, ...rest }: LocalContext): LocalContext {
  return rest;
}

/** The base after the `@base` of a context, if it has one. */
function baseAfter(reference: unknown, base: Base | undefined): Base | undefined {
  if (reference === undefined) return base;
  if (reference === null) return undefined;
  if (typeof reference === 'string') return rebased(reference, base);
  throw new Fault('The context is not valid: @base must be an IRI or null.');
}
