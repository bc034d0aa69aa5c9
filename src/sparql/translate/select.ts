/** A query's pattern with its grouping, projection and modifiers. */
import { factsOf } from '../../engine/facts.ts';
import { filtered, join, type OrderKey, type Plan, UNIT } from '../../engine/plan.ts';
import { has, only, setOf, type VariableSet } from '../../engine/variable-set.ts';
import { excerpt } from '../../errors.ts';
import type * as Syntax from '../parse/syntax.ts';
import { Aggregation, holdsAggregate } from './aggregation.ts';
import {
  type Assignment,
  Assignments,
  extended,
  type Surroundings,
  translateCondition,
  translateExpression,
} from './expression.ts';
import { namesInScope } from './in-scope.ts';
import { translateInlineData } from './inline-data.ts';
import { assigned, freshVariable, type Scope } from './scope.ts';

type Source = Syntax.Solutions | Syntax.Select;

interface Selection {
  readonly plan: Plan;
  /** The names of the variables that it gives, in order. */
  readonly names: readonly string[];
}

/** What `SELECT` lists; nothing for `*` and for the other forms. */
function itemsOf(source: Source): Exclude<Syntax.Select['projection'], '*'> {
  return 'projection' in source && source.projection !== '*' ? source.projection : [];
}

function isGrouped(source: Source): boolean {
  return (
    source.groupBy.length > 0 ||
    [...itemsOf(source), ...source.orderBy].some(({ value }) => holdsAggregate(value)) ||
    source.having.some(({ condition }) => holdsAggregate(condition))
  );
}

/** Translates all the expressions first, since each may add to the group that lies below them. */
class SelectTranslator {
  readonly #scope: Scope;
  readonly #source: Source;
  readonly #group: Surroundings['group'];
  readonly #where: Plan;
  readonly #aggregation: Aggregation | undefined;
  readonly #assignments = new Assignments();
  /** What is computed for `ORDER BY`. */
  readonly #columns: Assignment[] = [];
  /** What the rows may bind at the point that the translation has reached. */
  #bound: VariableSet;

  constructor(scope: Scope, source: Source, group: Surroundings['group']) {
    this.#scope = scope;
    this.#source = source;
    this.#group = group;
    this.#where = group(scope, source.where);
    this.#bound = factsOf(this.#where).possible;
    this.#aggregation = isGrouped(source)
      ? new Aggregation({ scope, bound: this.#bound, group }, source)
      : undefined;
    if (this.#aggregation) this.#bound = setOf(this.#aggregation.keys);
  }

  translate(): Selection {
    const [scope, source] = [this.#scope, this.#source];
    const having = source.having.map((filter) => translateCondition(filter, this.#around('sample')));
    const data = source.values ? translateInlineData(scope, source.values) : UNIT;
    this.#bound |= factsOf(data).possible;
    const names = this.#project();
    const keys = source.orderBy.map((key) => this.#sortKey(key));

    let plan = filtered(this.#aggregation?.appliedTo(this.#where) ?? this.#where, having);
    plan = extended(this.#assignments.appliedTo(source.values ? join(plan, data) : plan), this.#columns);
    if (keys.length > 0) plan = { kind: 'order', input: plan, keys };
    // Within GRAPH, the patterns bind the graph too.
    const graph = scope.graphs.variable === undefined ? [] : [scope.graphs.variable];
    const variables = [...new Set([...names.map((name) => scope.names.of(name)), ...graph])];
    if ('modifier' in source && source.modifier === 'distinct')
      plan = { kind: 'distinct', input: plan, variables };
    if (itemsOf(source).length > 0) plan = { kind: 'project', input: plan, variables };
    const { offset, limit } = source;
    return {
      plan: offset > 0 || limit < Infinity ? { kind: 'slice', input: plan, offset, limit } : plan,
      names,
    };
  }

  /** After grouping, a variable that is not a key is sampled or refused. */
  #around(ungrouped: 'sample' | 'refuse'): Surroundings {
    const [scope, bound, aggregation] = [this.#scope, this.#bound, this.#aggregation];
    const around = { scope, bound, group: this.#group };
    if (!aggregation) return around;
    return {
      ...around,
      aggregate: (aggregate) => aggregation.aggregate(aggregate),
      variable: (term) => {
        if (has(bound, scope.names.of(term.name)) || scope.translation.binding(term.name)) return undefined;
        if (ungrouped === 'sample') return aggregation.sample(term);
        const name = `?${excerpt(term.name)}`;
        throw scope.translation.fault(
          term,
          `${name} has many values in a group. Add it to GROUP BY, use SAMPLE(${name}), or name what you group by with AS and select that.`,
        );
      },
    };
  }

  /** Computes what `SELECT` lists, and gives its names. */
  #project(): string[] {
    const [scope, source] = [this.#scope, this.#source];
    const { translation } = scope;
    if (this.#aggregation && 'projection' in source && source.projection === '*')
      throw translation.fault(source, 'SELECT * cannot be used with groups. List the variables.');
    const listed = new Set<string>();
    for (const { target, value } of itemsOf(source)) {
      const around = this.#around('refuse');
      if (!value) translateExpression(target, around);
      else
        this.#bound |= only(
          this.#assignments.add(value, around, () => assigned(scope, target, around.bound)),
        );
      if (value && listed.has(target.name))
        throw translation.fault(
          target,
          `?${excerpt(target.name)} is already selected, so AS cannot bind it.`,
        );
      listed.add(target.name);
    }
    return listed.size > 0 ? [...listed] : this.#allNames();
  }

  #allNames(): string[] {
    const { where, values } = this.#source;
    const { names, translation } = this.#scope;
    const inScope = namesInScope(values ? [...where, values] : where);
    for (const name of inScope) names.of(name);
    return names.all.filter((name) => inScope.has(name) || translation.binding(name));
  }

  #sortKey({ value, isDescending: descending }: Syntax.Solutions['orderBy'][number]): OrderKey {
    const expression = translateExpression(value, this.#around('sample'));
    if (expression.kind === 'variable') return { variable: expression.variable, descending };
    const variable = freshVariable(this.#scope);
    this.#columns.push({ variable, expression });
    return { variable, descending };
  }
}

export function translateSolutions(scope: Scope, source: Source, group: Surroundings['group']): Selection {
  return new SelectTranslator(scope, source, group).translate();
}
