/** The calls of a script, and what they leave behind: prefixes and output. */
import { excerpt, QuadratError } from '../../errors.ts';
import { NAMESPACES } from '../../format/cayley/values.ts';
import type { Value } from '../../value/value.ts';
import { isReusable, valuesIn } from '../arguments.ts';
import { steps } from '../path.ts';
import type { StepHolder } from '../step.ts';
import { Arguments, describeItem } from './arguments.ts';
import { FINALS, rowLimitOf } from './finals.ts';
import { FUNCTIONS } from './functions.ts';
import { type AnyChain, type Final, type Item, NOTHING } from './item.ts';
import { byEitherName } from './names.ts';
import { STEPS } from './steps.ts';
import type { Terms } from './terms.ts';

/** What the names in a script are resolved against. */
export interface GizmoNames {
  /** The prefixes that `g.IRI` expands, before those that the script adds. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
  /** Resolves relative IRIs. */
  readonly base?: string | undefined;
}

/** A part of a script's result. */
export type Output = Final | { readonly kind: 'values'; readonly values: readonly Value[] };

function chainItem(chain: StepHolder): Item {
  return { kind: 'chain', chain: chain as AnyChain };
}

function vertices(_: Environment, args: Arguments): Item {
  return chainItem(steps().append({ kind: 'from', values: valuesIn(args.values('start')) }));
}

function morphism(_: Environment, args: Arguments): Item {
  args.atMost(0);
  return chainItem(steps());
}

function expandedIri({ prefixes }: Environment, args: Arguments): Item {
  const name = args.atMost(1).text(0);
  const colon = name.indexOf(':');
  const base = colon < 0 ? undefined : prefixes.get(name.slice(0, colon));
  return {
    kind: 'value',
    value: args.terms.iri(base === undefined ? name : base + name.slice(colon + 1)),
  };
}

function addNamespace({ prefixes }: Environment, args: Arguments): Item {
  prefixes.set(args.atMost(2).text(0).replace(/:$/, ''), args.text(1));
  return NOTHING;
}

function addDefaultNamespaces({ prefixes }: Environment, args: Arguments): Item {
  args.atMost(0);
  for (const [prefix, base] of NAMESPACES) if (!prefixes.has(prefix)) prefixes.set(prefix, base);
  return NOTHING;
}

function emit(environment: Environment, args: Arguments): Item {
  if (!args.atMost(1).isAbsent(0)) environment.emit(args.at(0));
  return NOTHING;
}

const GRAPH_METHODS = byEitherName({
  V: vertices,
  Vertex: vertices,
  M: morphism,
  Morphism: morphism,
  IRI: expandedIri,
  Uri: expandedIri,
  addNamespace,
  addDefaultNamespaces,
  emit,
});

function unknownName(problem: string, known: Iterable<string>): QuadratError {
  const names = [...known];
  const listed = names.filter(
    (name) => !names.includes(name[0].toLowerCase() + name.slice(1)) || /^[a-z]/.test(name),
  );
  return new QuadratError('SYNTAX', `${problem} Use one of ${listed.join(', ')}.`);
}

export class Environment {
  readonly prefixes: Map<string, string>;
  readonly outputs: Output[] = [];
  readonly #terms: Terms;

  constructor({ prefixes = {} }: GizmoNames, terms: Terms) {
    this.#terms = terms;
    this.prefixes = new Map(Object.entries(prefixes));
  }

  callFunction(name: string, items: readonly Item[]): Item {
    const run = FUNCTIONS.get(name);
    if (run) return run(new Arguments(name, items, this.#terms));
    throw unknownName(`Gizmo has no function "${excerpt(name)}".`, FUNCTIONS.keys());
  }

  callMethod(target: Item, name: string, items: readonly Item[]): Item {
    const args = new Arguments(name, items, this.#terms);
    if (target.kind === 'chain') return this.#callOnChain(target.chain, name, args);
    if (target.kind !== 'graph')
      throw new QuadratError('SYNTAX', `"${excerpt(name)}" cannot be called on ${describeItem(target)}.`);
    const run = GRAPH_METHODS.get(name);
    if (run) return run(this, args);
    throw unknownName(`The graph has no method "${excerpt(name)}".`, GRAPH_METHODS.keys());
  }

  /** Adds a final's result, a path's rows or some values to the output. */
  emit(item: Item): void {
    const args = new Arguments('The output', [item], this.#terms);
    if (item.kind === 'final') this.outputs.push(item);
    else if (item.kind === 'chain')
      this.outputs.push({ kind: 'final', steps: args.path(0).stepList, wanted: 'rows' });
    else this.outputs.push({ kind: 'values', values: args.values('constant')[0] });
  }

  #callOnChain(chain: AnyChain, name: string, args: Arguments): Item {
    const step = STEPS.get(name);
    if (step) return chainItem(step(chain, args));
    const rule = FINALS.get(name);
    if (!rule)
      throw unknownName(`A path has no step "${excerpt(name)}".`, [...STEPS.keys(), ...FINALS.keys()]);
    if (isReusable(chain)) args.refuse('a path that starts with g.V()', chainItem(chain));
    const limit = rowLimitOf(rule, args);
    const final: Final = {
      kind: 'final',
      steps: (limit < Infinity ? chain.limit(limit) : chain).stepList,
      wanted: rule.wanted,
    };
    if (!rule.emits) return final;
    this.emit(final);
    return NOTHING;
  }
}
