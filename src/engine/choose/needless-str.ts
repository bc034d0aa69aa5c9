/**
 * People join on `STR` in case their data is untidy, and mostly it is not. Where the store has only strings in those
 * places, or only IRIs, the terms themselves are joined, which reads no text and can use the indexes.
 */
import { nodesOf } from '../children.ts';
import { factsOf } from '../facts.ts';
import {
  allOf,
  call,
  conjunctsOf,
  type Expression,
  type Plan,
  type PlanOf,
  reference,
  type Variable,
} from '../plan.ts';
import type { Rule } from '../rewrite/rule.ts';
import type { TermKind } from '../source/quad-source.ts';
import { has, NONE, only, overlaps, setOf, type VariableSet } from '../variable-set.ts';
import type { Circumstances } from './choose.ts';
import { computedBy, storedBy } from './inventory.ts';
import { linksOf, spelledBy } from './links.ts';
import { countTriples } from './statistics.ts';

/** The kinds of a predicate's objects take a scan, which a query with a much smaller pattern might not need. */
const MOST_SCANNED_PER_ROW = 16;

/** Each takes a pass over the plan. */
const MOST_EQUALITIES = 16;

function conditionsOf(node: Plan): readonly Expression[] {
  return 'condition' in node && node.condition ? conjunctsOf(node.condition) : [];
}

type Sizing = Pick<Circumstances, 'counts' | 'idOf' | 'pacer'>;

/** An expression that may be replaced if its variables are all of one kind. */
interface Candidate {
  readonly expression: Expression;
  readonly variables: readonly Variable[];
}

/** The conditions `STR(?a) = STR(?b)`, and the `STR(?a)` of each `BIND` whose variable is joined on. */
function candidatesIn(nodes: readonly Plan[]): { equalities: Candidate[]; keys: Candidate[] } {
  const [equalities, keys]: Candidate[][] = [[], []];
  let bound = NONE;
  let joined = NONE;
  for (const node of nodes) {
    if (node.kind === 'extend') joined |= bound & only(node.variable);
    if (node.kind === 'extend') bound |= only(node.variable);
    for (const expression of conditionsOf(node)) {
      const [link] = linksOf(expression, ~NONE);
      if (!link) continue;
      const variables = link.condition.args.flatMap((side) => spelledBy(side) ?? []);
      if (variables.length === 2) equalities.push({ expression, variables });
      if (link.condition.args.every(({ kind }) => kind === 'variable'))
        joined |= link.near.variables | link.far.variables;
    }
  }
  for (const node of nodes) {
    const variable =
      node.kind === 'extend' && has(joined, node.variable) ? spelledBy(node.expression) : undefined;
    if (variable !== undefined)
      keys.push({ expression: (node as PlanOf<'extend'>).expression, variables: [variable] });
  }
  return { equalities, keys };
}

/** The variables that a node binds otherwise than as the object of a constant predicate. */
function otherwiseBoundBy(node: Plan): VariableSet {
  if (node.kind !== 'pattern') return storedBy(node) | setOf(computedBy(node).map(([variable]) => variable));
  const { subject, predicate, graphs } = node;
  return typeof predicate === 'number' ? factsOf(node).possible : setOf([subject, graphs.variable]);
}

/** The size of the smallest pattern or list of values. */
async function leastRowsOf(nodes: readonly Plan[], { counts, idOf }: Sizing): Promise<number> {
  let least = Infinity;
  for (const node of nodes) {
    if (node.kind === 'values') least = Math.min(least, node.rows.length);
    if (node.kind === 'pattern') least = Math.min(least, await countTriples(counts, node, idOf));
  }
  return least;
}

/** The one kind that all the variables have wherever they are bound, if scans of at most `mostScanned` rows tell it. */
async function kindOfAll(
  variables: readonly Variable[],
  nodes: readonly Plan[],
  mostScanned: number,
  { counts, idOf, pacer }: Sizing,
): Promise<TermKind | undefined> {
  const wanted = setOf(variables);
  if (nodes.some((node) => overlaps(otherwiseBoundBy(node), wanted))) return undefined;
  const predicates = new Set<number>();
  for (const node of nodes) {
    if (node.kind !== 'pattern') continue;
    if (typeof node.object === 'number' && typeof node.predicate !== 'number' && has(wanted, node.object))
      predicates.add(idOf(node.predicate));
  }
  const kinds = new Set<TermKind | undefined>();
  for (const predicate of predicates) {
    const isCheap = (await counts.count('posg', Uint32Array.of(predicate))) <= mostScanned;
    kinds.add(isCheap ? await counts.kindOfObjects(predicate, pacer) : undefined);
    if (kinds.size > 1 || kinds.has(undefined)) return undefined;
  }
  return [...kinds][0];
}

function replacing(replacements: ReadonlyMap<Expression, Expression>): Rule {
  const replaced = (expression: Expression): Expression => replacements.get(expression) ?? expression;
  return {
    name: 'drop-needless-str',
    apply(node) {
      if (node.kind === 'extend' && replacements.has(node.expression))
        return { ...node, expression: replaced(node.expression) };
      const conditions = conditionsOf(node);
      if (!conditions.some((each) => replacements.has(each))) return node;
      return { ...(node as PlanOf<'filter'>), condition: allOf(conditions.map(replaced)) as Expression };
    },
  };
}

/** A rule that holds for this plan on this source, if there is anything for it to do. */
export async function needlessStrRule(root: Plan, sizing: Sizing): Promise<Rule | undefined> {
  const nodes = nodesOf(root);
  const { equalities, keys } = candidatesIn(nodes);
  if (equalities.length === 0 && keys.length < 2) return undefined;
  const mostScanned = (await leastRowsOf(nodes, sizing)) * MOST_SCANNED_PER_ROW;
  const replacements = new Map<Expression, Expression>();
  for (const { expression, variables } of equalities.slice(0, MOST_EQUALITIES)) {
    if (await kindOfAll(variables, nodes, mostScanned, sizing))
      replacements.set(expression, call('sameterm', ...variables.map(reference)));
  }
  // It is all or none, since a key that is still computed would have to be looked up to meet a stored one.
  const spelled = keys.flatMap(({ variables }) => variables);
  if (keys.length > 1 && (await kindOfAll(spelled, nodes, mostScanned, sizing)) === 'string')
    for (const { expression, variables } of keys) replacements.set(expression, reference(variables[0]));
  return replacements.size > 0 ? replacing(replacements) : undefined;
}
