/** A traversal so far, as a plan, and the ways in which its tags change. */
import { call, type Plan, reference, type Variable, type Variables } from '../engine/plan.ts';
import { excerpt, QuadratError } from '../errors.ts';
import type { StepOf } from './step.ts';

export type GraphContext = Pick<StepOf<'inGraph'>, 'graphs' | 'tags'>;

export const ALL_GRAPHS: GraphContext = { graphs: undefined, tags: [] };

export interface Tag {
  readonly variable: Variable;
  /** The graph context at the tag, if every row has the tag, so that `back` can return to it. */
  readonly context?: GraphContext | undefined;
}

export interface Position {
  readonly plan: Plan;
  readonly node: Variable;
  readonly tags: ReadonlyMap<string, Tag>;
  readonly context: GraphContext;
}

export function bind(input: Plan, variable: Variable, source: Variable): Plan {
  return variable === source ? input : { kind: 'extend', input, variable, expression: reference(source) };
}

export function withTags(at: Position, names: readonly string[], tag: Tag): Position {
  if (names.length === 0) return at;
  return { ...at, tags: new Map([...at.tags, ...names.map((name) => [name, tag] as const)]) };
}

export function tagNamed({ tags }: Position, name: string): Tag {
  const tag = tags.get(name);
  if (tag) return tag;
  throw new QuadratError('INVALID_ARGUMENT', `No earlier step sets the tag "${excerpt(name)}".`);
}

export function backTo(at: Position, name: string): Position {
  const { variable, context } = tagNamed(at, name);
  if (context) return { ...at, node: variable, context };
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `back cannot return to "${excerpt(name)}", which some rows may lack.`,
  );
}

/** Adds the tags of another part of the plan. Where a row lacks one, an earlier tag of its name stays. */
export function mergeTags(at: Position, more: ReadonlyMap<string, Tag>, variables: Variables): Position {
  let { plan } = at;
  const tags = new Map(at.tags);
  for (const [name, tag] of more) {
    const earlier = tags.get(name);
    tags.set(name, tag);
    if (!earlier || tag.context) continue;
    const variable = variables.fresh(name);
    const expression = call('coalesce', reference(tag.variable), reference(earlier.variable));
    plan = { kind: 'extend', input: plan, variable, expression };
    tags.set(name, { variable, context: earlier.context });
  }
  return { ...at, plan, tags };
}

/** The rows of both, with their nodes in `node` and each tag in one variable. */
export function unionOf(left: Position, right: Position, node: Variable, variables: Variables): Position {
  const sides = [left, right];
  const tags = new Map<string, Tag>();
  let inputs = sides.map((side) => bind(side.plan, node, side.node));
  for (const name of new Set([...left.tags.keys(), ...right.tags.keys()])) {
    const variable = variables.fresh(name);
    const sources = sides.map((side) => side.tags.get(name));
    inputs = inputs.map((input, side) =>
      sources[side] ? bind(input, variable, sources[side].variable) : input,
    );
    tags.set(name, { variable, context: sources[1]?.context && sources[0]?.context });
  }
  return { ...left, plan: { kind: 'union', inputs }, node, tags };
}
