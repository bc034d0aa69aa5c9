/** Group graph patterns: what stands between braces. */
import type * as Ast from '@traqula/rules-sparql-1-2';
import { call, type Expression, join, type Plan, UNIT } from '../../engine/plan.ts';
import { Assignments } from './assignments.ts';
import { translateTriples } from './basic-pattern.ts';
import { type Surroundings, translateExpression } from './expression.ts';
import { translateGraph } from './graph.ts';
import { translateInlineData } from './inline-data.ts';
import { minusOf } from './minus.ts';
import { assignable, Names, type Scope } from './scope.ts';
import { translateSelect } from './select.ts';

export function surroundingsOf(scope: Scope): Surroundings {
  return { scope, group: (patterns) => translateGroup(scope, patterns) };
}

function translateSubquery(scope: Scope, query: Ast.QuerySelect): Plan {
  const projected = query.variables.flatMap((item) =>
    item.type === 'wildcard' ? [] : [item.type === 'term' ? item.value : item.variable.value],
  );
  const names = projected.length === 0 ? scope.names : new Names(scope.names, new Set(projected));
  for (const name of projected) names.of(name);
  return translateSelect(surroundingsOf({ ...scope, names }), query).plan;
}

function translateService(scope: Scope, { name, silent, patterns }: Ast.PatternService): Plan {
  translateExpression(name, surroundingsOf(scope));
  translateGroup(scope, patterns);
  if (!silent)
    scope.prologue.refusal =
      'SERVICE is not supported: a query reaches no network. Fetch the data and load it.';
  return UNIT;
}

type Joined = Exclude<Ast.Pattern, { subType: 'filter' | 'optional' | 'minus' | 'bind' | 'bgp' }>;

function translateJoined(scope: Scope, pattern: Joined): Plan {
  switch (pattern.subType) {
    case 'group':
      return translateGroup(scope, pattern.patterns);
    case 'union':
      return {
        kind: 'union',
        inputs: pattern.patterns.map(({ patterns }) => translateGroup(scope, patterns)),
      };
    case 'graph':
      return translateGraph(scope, pattern, (inner) => translateGroup(inner, pattern.patterns));
    case 'values':
      return translateInlineData(scope, pattern);
    case 'service':
      return translateService(scope, pattern);
    case 'select':
      return translateSubquery(scope, pattern);
  }
}

/** The group without its filters, and those as one condition. They apply to the whole group, wherever they stand. */
function translateParts(scope: Scope, patterns: readonly Ast.Pattern[]): [Plan, Expression | undefined] {
  const around = surroundingsOf(scope);
  const assignments = new Assignments(around);
  let plan = UNIT;
  let basicPattern = {};
  for (const pattern of patterns) {
    if (pattern.subType === 'filter') continue;
    if (pattern.subType !== 'bgp') basicPattern = {};
    if (pattern.subType === 'bgp') {
      plan = join(plan, translateTriples(scope, pattern.triples, basicPattern));
    } else if (pattern.subType === 'optional') {
      const [right, condition] = translateParts(scope, pattern.patterns);
      plan = { kind: 'optional', left: plan, right, condition };
    } else if (pattern.subType === 'minus') {
      const left = { patterns: patterns.slice(0, patterns.indexOf(pattern)), plan };
      plan = minusOf(scope, left, {
        patterns: pattern.patterns,
        plan: translateGroup(scope, pattern.patterns),
      });
    } else if (pattern.subType === 'bind') {
      plan = assignments.extend(plan, pattern.expression, () => assignable(scope, pattern.variable, plan));
    } else {
      plan = join(plan, translateJoined(scope, pattern));
    }
  }
  const filters = patterns.flatMap((pattern) =>
    pattern.subType === 'filter' ? [translateExpression(pattern.expression, around)] : [],
  );
  return [plan, filters.length > 1 ? call('&&', ...filters) : filters[0]];
}

export function translateGroup(scope: Scope, patterns: readonly Ast.Pattern[]): Plan {
  const [input, condition] = translateParts(scope, patterns);
  return condition ? { kind: 'filter', input, condition } : input;
}
