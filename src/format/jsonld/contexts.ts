import { describeInput, excerpt } from '../../errors.ts';
import { Fault } from '../fault.ts';
import type { ReadContext } from '../reader.ts';
import { absolute, Context } from './context.ts';
import { type Definitions, define, type LocalContext, noDefinitions, type Term } from './library.ts';
import { loadRemoteContext } from './remote.ts';

/** How many remote contexts one `@context` may bring in, which also ends a cycle. */
const MAX_REMOTE_CONTEXTS = 100;

/** Documents repeat a few contexts many times. */
const REMEMBERED_CONTEXTS = 256;

/** Where a local context stands: in a node, or in the definition of a property or a type. */
type Scope = 'node' | 'property' | 'type';

/** An object or `null` from a local context, and the URL of the remote context that held it. */
type Part = [local: LocalContext | null, url: string | undefined];

const isObject = (value: unknown): value is LocalContext =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Makes the contexts of one document. */
export class Contexts {
  readonly initial: Context;
  readonly #reading: ReadContext;
  readonly #remote = new Map<string, unknown>();
  readonly #origins = new WeakMap<Term, string>();
  #derived = new Map<Context, Map<string, Context>>();
  #derivedCount = 0;

  constructor(reading: ReadContext) {
    this.#reading = reading;
    this.initial = new Context(noDefinitions(reading.base));
  }

  /** The context after a node's `@context`. */
  withLocal(context: Context, local: unknown): Promise<Context> {
    return this.#remembered(context, local, 'node', undefined);
  }

  /** The context after that in a term's definition, which must have one. */
  withScoped(context: Context, term: Term, scope: 'property' | 'type'): Promise<Context> {
    return this.#remembered(context, term['@context'], scope, this.#origins.get(term));
  }

  async #remembered(
    context: Context,
    local: unknown,
    scope: Scope,
    url: string | undefined,
  ): Promise<Context> {
    const key = JSON.stringify([scope, url, local]);
    const known = this.#derived.get(context)?.get(key);
    if (known) return known;
    const derived = await this.#derive(context, local, scope, url);
    if (++this.#derivedCount % REMEMBERED_CONTEXTS === 0) this.#derived = new Map();
    this.#derived.set(context, (this.#derived.get(context) ?? new Map()).set(key, derived));
    return derived;
  }

  async #derive(context: Context, local: unknown, scope: Scope, url: string | undefined): Promise<Context> {
    const parts = await this.#partsOf(local, url, []);
    let { definitions } = context;
    for (const part of parts) {
      await this.#reading.pacer.pause();
      definitions = await this.#apply(definitions, part, scope === 'property');
    }
    const propagates = parts[0]?.[0]?.['@propagate'] ?? scope !== 'type';
    const isReset = parts.some(([part]) => part === null);
    const inherited = isReset && propagates ? undefined : context.previous;
    return new Context(definitions, inherited ?? (propagates ? undefined : context));
  }

  async #partsOf(local: unknown, url: string | undefined, loaded: string[]): Promise<Part[]> {
    const parts: Part[] = [];
    for (const item of Array.isArray(local) ? local : [local]) {
      if (typeof item === 'string') {
        const target = absolute(item, url ?? this.#reading.base);
        if (loaded.push(target) > MAX_REMOTE_CONTEXTS) {
          const problem = `A context may include ${MAX_REMOTE_CONTEXTS} others`;
          throw new Fault(`${problem}. Does <${excerpt(target, 200)}> include itself?`, 'LIMIT');
        }
        for (const part of await this.#partsOf(await this.#load(target), target, loaded)) parts.push(part);
      } else if (item === null || isObject(item)) parts.push([item, url]);
      else throw new Fault(`A context must be an object, a URL or null, not ${describeInput(item)}.`);
    }
    return parts;
  }

  async #load(url: string): Promise<unknown> {
    if (!this.#remote.has(url)) this.#remote.set(url, await loadRemoteContext(url, this.#reading));
    return this.#remote.get(url);
  }

  async #withImport(
    { '@import': reference, ...own }: LocalContext,
    url: string | undefined,
  ): Promise<LocalContext> {
    if (reference === undefined) return own;
    const imported =
      typeof reference === 'string' && (await this.#load(absolute(reference, url ?? this.#reading.base)));
    if (isObject(imported) && !('@import' in imported)) return { ...imported, ...own };
    throw new Fault('@import must be the URL of a context that is one object, with no @import of its own.');
  }

  async #apply(before: Definitions, [part, url]: Part, mayOverride: boolean): Promise<Definitions> {
    if (part === null) {
      if (mayOverride || Object.keys(before.protected).length === 0) return this.initial.definitions;
      throw new Fault('A context of null may not clear protected terms.');
    }
    const { '@base': base, ...local }: Record<string, unknown> = await this.#withImport(part, url);
    if ('@context' in local) throw new Fault('A context may not hold @context. Remove the outer one.');
    // The base is the document's own affair, so that of a remote context does not count.
    if (base !== undefined && url === undefined) {
      local['@base'] = typeof base === 'string' ? absolute(base, before['@base']) : base;
    }
    const after = await define(before, local, mayOverride);
    for (const name of Object.keys(local)) {
      const term = after.mappings.get(name);
      if (term && url !== undefined) this.#origins.set(term, url);
      if (term?._prefix && term['@id'] !== null) this.#reading.onPrefix(name, term['@id']);
    }
    return after;
  }
}
