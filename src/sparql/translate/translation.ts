/** What holds for the translation of a whole text: the caller's options, and what there is to say about it. */
import type { Constant, GraphScope } from '../../engine/plan.ts';
import { describeInput, errorAt, excerpt, QuadratError } from '../../errors.ts';
import { checkOptions } from '../../options.ts';
import { toGraph, toValue } from '../../value/convert.ts';
import { defaultGraph, type IriValue, type Value } from '../../value/value.ts';
import type { QueryOptions } from '../options.ts';
import type { DatasetClauses, Placed, Var } from '../parse/syntax.ts';
import type { Remark } from '../request.ts';

/** The graphs that a query sees. */
export interface Dataset {
  readonly defaultGraphs: GraphScope;
  readonly named: 'named' | readonly Constant[];
}

/** A query's patterns are translated and rewritten in one step, which nothing interrupts. */
const MAX_PATTERNS = 100_000;

/** A `Map` or a promise has no names of its own, and would leave every variable free to match everything. */
function checkBindings(bindings: QueryOptions['bindings']): void {
  if (!bindings || Object.keys(bindings).length > 0) return;
  const prototype = Object.getPrototypeOf(bindings);
  if (typeof bindings === 'object' && (!prototype || !Object.getPrototypeOf(prototype))) return;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `bindings must be a plain object of values by name, not ${describeInput(bindings)}.`,
  );
}

/** The caller's values, checked, by the names of their variables. */
export function bindingsOf(given: QueryOptions['bindings']): Map<string, Value> {
  const bindings = new Map<string, Value>();
  checkBindings(given);
  for (const [name, input] of Object.entries(given ?? {})) {
    try {
      bindings.set(name.replace(/^[?$]/, ''), toValue(input));
    } catch (error) {
      if (!(error instanceof QuadratError)) throw error;
      throw new QuadratError(error.code, `The binding of ${excerpt(name)}: ${error.message}`);
    }
  }
  return bindings;
}

export class Translation {
  /** Why the request, though well-formed, cannot be run. */
  refusal: Remark | undefined;
  /** The names that some pattern or assignment binds. */
  readonly boundNames = new Set<string>();
  /** Those of them that a `SERVICE` would bind. */
  readonly remoteNames = new Set<string>();
  readonly #text: string;
  readonly #options: QueryOptions;
  readonly #bindings: ReadonlyMap<string, Value>;
  readonly #usedBindings = new Set<string>();
  /** For each name, its first use where nothing binds it. */
  readonly #unbound = new Map<string, Var>();
  readonly #remarks: Remark[] = [];
  #patternCount = 0;

  constructor(text: string, options: QueryOptions, bindings: ReadonlyMap<string, Value>) {
    this.#bindings = bindings;
    this.#text = text;
    this.#options = options;
    checkOptions('dataset', options.dataset ?? undefined, { default: true, named: true });
  }

  fault({ at }: Placed, problem: string): QuadratError {
    return errorAt('SYNTAX', this.#text, at, problem);
  }

  refuse(problem: string, place?: Placed): void {
    this.refusal ??= { at: place?.at, problem };
  }

  countPatterns(count: number): void {
    this.#patternCount += count;
    if (this.#patternCount <= MAX_PATTERNS) return;
    throw new QuadratError(
      'LIMIT',
      `The text has more than ${MAX_PATTERNS} triple patterns to match. List the data with VALUES.`,
    );
  }

  /** The value that the caller has given for a variable. */
  binding(name: string): Value | undefined {
    const value = this.#bindings.get(name);
    if (value) this.#usedBindings.add(name);
    return value;
  }

  /** A misspelt name would leave its variable free to match everything. */
  checkBindingsAreUsed(): void {
    const unused = [...this.#bindings.keys()].find((name) => !this.#usedBindings.has(name));
    if (unused !== undefined)
      throw new QuadratError(
        'INVALID_ARGUMENT',
        `There is a binding for ?${excerpt(unused)}, but no such variable.`,
      );
  }

  noteUnbound(variable: Var): void {
    if (!this.#unbound.has(variable.name)) this.#unbound.set(variable.name, variable);
  }

  warn({ at }: Placed, problem: string): void {
    this.#remarks.push({ at, problem });
  }

  get warnings(): Remark[] {
    const unbound = Array.from(this.#unbound.values(), ({ name, at }) => ({
      at,
      problem: `?${excerpt(name)} is never bound${this.#whyUnbound(name)}`,
    }));
    return [...unbound.sort((a, b) => a.at - b.at), ...this.#remarks];
  }

  /** The dataset of the caller's options, or else of the clauses, or else the store's with `within` as its default. */
  dataset(clauses: DatasetClauses, within?: IriValue): Dataset {
    const { dataset, unionGraph } = this.#options;
    if (dataset || clauses.default.length > 0 || clauses.named.length > 0) {
      const among = dataset ? (dataset.default ?? []).map(toGraph) : clauses.default;
      const named = dataset ? (dataset.named ?? []).map(toGraph) : clauses.named;
      const distinct = new Map(named.map((graph) => [JSON.stringify(graph), graph]));
      return { defaultGraphs: { among, merged: true }, named: [...distinct.values()] };
    }
    const defaultGraphs: GraphScope =
      unionGraph && !within ? { among: 'all', merged: true } : { among: [within ?? defaultGraph] };
    return { defaultGraphs, named: 'named' };
  }

  #whyUnbound(name: string): string {
    if (this.remoteNames.has(name)) return ', since SERVICE SILENT reaches no network and does nothing.';
    return this.boundNames.has(name)
      ? ' here. A FILTER sees only its own group, a BIND only what is before it there, a sub-select hides what it does not select, and HAVING comes before SELECT.'
      : ': no pattern, BIND or VALUES has it. Check its spelling.';
  }
}
