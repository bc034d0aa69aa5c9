/** Applies the objects of contexts, and remembers the results from one document to the next. */
import { describeInput, excerpt } from '../../errors.ts';
import { hasScheme } from '../../value/iri.ts';
import { Fault } from '../fault.ts';
import {
  type Definitions,
  define,
  isLocalContext,
  type LocalContext,
  NO_DEFINITIONS,
  type Term,
} from './library.ts';

const MAX_SHARED_CONTEXTS = 256;
const MAX_SHARED_LENGTH = 16_384;

/** For one object. Each result is for other definitions before it. */
const MAX_RESULTS = 64;

/** What an object of a context makes of the definitions before it. */
export interface Applied {
  readonly definitions: Definitions;
  readonly prefixes: readonly (readonly [name: string, namespace: string])[];
  /** The terms that it gives a context of their own. */
  readonly scoped: readonly Term[];
}

interface Results {
  count: number;
  readonly byDefinitions: WeakMap<Definitions, Applied>;
}

/** Apart for the contexts of properties, which may override protected terms. */
const results = {
  guarded: new WeakMap<LocalContext, Results>(),
  overriding: new WeakMap<LocalContext, Results>(),
};

/** By their text, the least recently used first. */
const shared = new Map<string, LocalContext>();

/** One object for all short contexts of the same text, so that `apply` knows them again. */
export function share(local: LocalContext): LocalContext {
  const key = JSON.stringify(local);
  if (key.length > MAX_SHARED_LENGTH) return local;
  // Parsed anew, so as to keep no slice of a document, and with it the whole text, alive.
  const known = shared.get(key) ?? JSON.parse(key);
  shared.delete(key);
  shared.set(key, known);
  if (shared.size > MAX_SHARED_CONTEXTS) shared.delete(shared.keys().next().value as string);
  return known;
}

export function notAContext(item: unknown): Fault {
  return new Fault(`A context must be an object, a URL or null, not ${describeInput(item)}.`);
}

/** Whether the object's `@vocab` is to be resolved against the base. */
export function hasRelativeVocabulary({ '@vocab': vocabulary }: LocalContext, before: Definitions): boolean {
  if (typeof vocabulary !== 'string' || before['@vocab'] !== undefined) return false;
  return (
    !hasScheme(vocabulary) && !vocabulary.startsWith('_:') && !before.mappings.has(vocabulary.split(':')[0])
  );
}

/** Checks a scoped context, used or not, as far as that takes nothing from elsewhere. */
async function checkScoped(outer: Definitions, scoped: unknown): Promise<void> {
  let definitions = outer;
  for (const item of Array.isArray(scoped) ? scoped : [scoped]) {
    if (typeof item === 'string' || (isLocalContext(item) && '@import' in item)) return;
    if (item === null) definitions = NO_DEFINITIONS;
    else if (!isLocalContext(item)) throw notAContext(item);
    else {
      const local = hasRelativeVocabulary(item, definitions) ? { ...item, '@vocab': 'urn:' } : item;
      ({ definitions } = await applyAnew(definitions, local, true));
    }
  }
}

async function applyAnew(before: Definitions, local: LocalContext, mayOverride: boolean): Promise<Applied> {
  if ('@context' in local) throw new Fault('A context may not hold @context. Remove the outer one.');
  const definitions = await define(before, local, mayOverride);
  const [prefixes, scoped]: [[string, string][], Term[]] = [[], []];
  for (const name of Object.keys(local)) {
    const term = definitions.mappings.get(name);
    if (term?._prefix && term['@id'] !== null) prefixes.push([name, term['@id']]);
    if (term?.['@context'] === undefined || term === before.mappings.get(name)) continue;
    scoped.push(term);
    await checkScoped(definitions, term['@context']).catch((error: unknown) => {
      if (!(error instanceof Fault) || error.message.startsWith('In the context of')) throw error;
      throw new Fault(`In the context of "${excerpt(name)}": ${error.message}`, error.code, error.cause);
    });
  }
  return { definitions, prefixes, scoped };
}

/** Applies an object that has no `@import` and will not change. The work is not repeated for the same object. */
export async function apply(
  before: Definitions,
  local: LocalContext,
  mayOverride: boolean,
): Promise<Applied> {
  const byLocal = mayOverride ? results.overriding : results.guarded;
  let known = byLocal.get(local);
  const found = known?.byDefinitions.get(before);
  if (found) return found;
  const applied = await applyAnew(before, local, mayOverride);
  if (!known || ++known.count > MAX_RESULTS) known = { count: 1, byDefinitions: new WeakMap() };
  known.byDefinitions.set(before, applied);
  byLocal.set(local, known);
  return applied;
}
