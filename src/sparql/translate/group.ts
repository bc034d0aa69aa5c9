/** Group graph patterns: what stands between braces. */
import { factsOf } from '../../engine/facts.ts';
import {
  allOf,
  type Expression,
  filtered,
  join,
  joinAll,
  type Plan,
  UNIT,
  valuesOf,
} from '../../engine/plan.ts';
import { has, type VariableSet } from '../../engine/variable-set.ts';
import { excerpt } from '../../errors.ts';
import type { Element, Filter, Group, Select, TriplePattern } from '../parse/syntax.ts';
import { translateTriple } from './basic-pattern.ts';
import { Assignments, type Surroundings, translateCondition } from './expression.ts';
import { translateGraph } from './graph.ts';
import { namesInScope, visitInScope } from './in-scope.ts';
import { translateInlineData } from './inline-data.ts';
import { assigned, freshVariable, Names, type Scope } from './scope.ts';
import { type TranslatedSearch, takeSearches, translateSearch, unboundInput, withSearch } from './search.ts';
import { translateSolutions } from './select.ts';

function surroundingsOf(scope: Scope, bound: VariableSet): Surroundings {
  return { scope, bound, group: translateGroup };
}

function translateSubquery(scope: Scope, select: Select): Plan {
  const { projection } = select;
  const names =
    projection === '*'
      ? scope.names
      : new Names(
          scope.names,
          projection.map(({ target }) => target.name),
        );
  return translateSolutions({ ...scope, names }, select, translateGroup).plan;
}

function translateService(scope: Scope, { name, isSilent, group }: Element & { kind: 'service' }): Plan {
  if (name.kind === 'variable') scope.translation.binding(name.name);
  translateGroup(scope, group);
  namesInScope(group, scope.translation.remoteNames);
  if (!isSilent)
    scope.translation.refuse(
      'SERVICE is not supported: a query reaches no network. Fetch the data and load it.',
    );
  return UNIT;
}

/** Translates the elements of one group in turn, but for its filters. */
class GroupTranslator {
  readonly filters: Filter[] = [];
  readonly #scope: Scope;
  /** The plan so far is their join. */
  #members: Plan[] = [];
  #basicPattern = {};
  #assignments = new Assignments();
  /** The names in scope so far are these, and those of the elements that have not been looked at. */
  readonly #names = new Set<string>();
  readonly #unread: Element[] = [];
  /** The searches whose input nothing has bound yet. */
  readonly #waiting: Required<TranslatedSearch>[] = [];

  constructor(scope: Scope, group: Group) {
    this.#scope = scope;
    for (const element of group) {
      if (element.kind !== 'triples' && element.kind !== 'filter') this.#basicPattern = {};
      if (element.kind !== 'bind' && element.kind !== 'filter') this.#assignments = new Assignments();
      this.#add(element);
      this.#unread.push(element);
      if (this.#waiting.length > 0) this.#addReadySearches();
    }
    while (this.#waiting.length > 0) this.#addOuterSearch();
  }

  get plan(): Plan {
    this.#members = [joinAll(this.#members)];
    return this.#members[0];
  }

  #add(element: Element): void {
    const scope = this.#scope;
    switch (element.kind) {
      case 'filter':
        return void this.filters.push(element);
      case 'triples':
        scope.translation.countPatterns(element.triples.length);
        return void this.#addTriples(element.triples);
      case 'group':
        return void this.#members.push(translateGroup(scope, element.group));
      case 'union':
        return void this.#members.push({
          kind: 'union',
          inputs: element.groups.map((group) => translateGroup(scope, group)),
        });
      case 'graph':
        return void this.#members.push(
          translateGraph(scope, element, (inner) => translateGroup(inner, element.group)),
        );
      case 'values':
        return void this.#members.push(translateInlineData(scope, element));
      case 'service':
        return void this.#members.push(translateService(scope, element));
      case 'select':
        return void this.#members.push(translateSubquery(scope, element.select));
      default:
        this.#members = [this.#around(this.plan, element)];
    }
  }

  #addTriples(all: readonly TriplePattern[]): void {
    const [calls, triples] = takeSearches(all);
    for (const { plan, needs } of calls.map((call) =>
      translateSearch(this.#scope, call, this.#basicPattern),
    )) {
      if (needs) this.#waiting.push({ plan, needs });
      else this.#members.push(plan);
    }
    for (const triple of triples)
      this.#members.push(translateTriple(this.#scope, triple, this.#basicPattern));
  }

  /** A search runs for each row so far, as soon as those may bind its input. */
  #addReadySearches(): void {
    for (;;) {
      const left = this.plan;
      const ready = this.#waiting.findIndex(({ needs }) => has(factsOf(left).possible, needs.variable));
      if (ready < 0) return;
      const [{ plan, needs }] = this.#waiting.splice(ready, 1);
      this.#members = [withSearch(left, plan, needs.variable)];
    }
  }

  #addOuterSearch(): void {
    const ready = this.#waiting.findIndex(({ needs }) => has(this.#scope.outer, needs.variable));
    if (ready < 0) throw unboundInput(this.#scope, this.#waiting[0].needs.term);
    this.#members.push(this.#waiting.splice(ready, 1)[0].plan);
    this.#addReadySearches();
  }

  /** The elements that take the plan so far as their left side. */
  #around(left: Plan, element: Element & { kind: 'optional' | 'minus' | 'lateral' | 'bind' }): Plan {
    const scope = this.#scope;
    const { possible } = factsOf(left);
    switch (element.kind) {
      case 'bind':
        this.#assignments.add(element.value, surroundingsOf(scope, possible), () =>
          assigned(scope, element.target, possible),
        );
        return this.#assignments.appliedTo(left);
      case 'optional': {
        const { plan: right, filters } = new GroupTranslator(scope, element.group);
        const conditions = conditionsOf(filters, surroundingsOf(scope, possible | factsOf(right).possible));
        return { kind: 'optional', left, right, condition: allOf(conditions) };
      }
      case 'minus':
        return this.#minus(left, element.group);
      case 'lateral':
        this.#checkLateral(element.group);
        return {
          kind: 'lateral',
          left,
          right: translateGroup({ ...scope, outer: scope.outer | possible }, element.group),
        };
    }
  }

  #namesInScope(): Set<string> {
    return namesInScope(this.#unread.splice(0), this.#names);
  }

  #minus(left: Plan, group: Group): Plan {
    const { translation, names } = this.#scope;
    const right = translateGroup(this.#scope, group);
    const onLeft = this.#namesInScope();
    const shared = [...namesInScope(group)].filter((name) => onLeft.has(name));
    if (!shared.some((name) => translation.binding(name)))
      return { kind: 'minus', left, right, on: shared.map((name) => names.of(name)) };
    // MINUS removes nothing unless its sides share a variable, so one that has given way to its value must still count.
    const variable = freshVariable(this.#scope);
    const mark = valuesOf(variable, [{ kind: 'bool', value: true }]);
    return { kind: 'minus', left: join(left, mark), right: join(right, mark), on: [variable] };
  }

  #checkLateral(group: Group): void {
    const onLeft = this.#namesInScope();
    visitInScope(group, (variable, isAssigned) => {
      if (!isAssigned || !onLeft.has(variable.name)) return;
      const problem = `?${excerpt(variable.name)} is in use before LATERAL, so AS or VALUES cannot bind it within.`;
      throw this.#scope.translation.fault(variable, problem);
    });
  }
}

function conditionsOf(filters: readonly Filter[], around: Surroundings): Expression[] {
  return filters.map((filter) => translateCondition(filter, around));
}

/** The filters of a group apply to all of it, wherever they stand. */
export function translateGroup(scope: Scope, group: Group): Plan {
  const { plan, filters } = new GroupTranslator(scope, group);
  return filters.length > 0
    ? filtered(plan, conditionsOf(filters, surroundingsOf(scope, factsOf(plan).possible)))
    : plan;
}
