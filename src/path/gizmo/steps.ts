/** Cayley's steps, in terms of ours. */
import { formatTerm } from '../../value/term-syntax.ts';
import { steps } from '../path.ts';
import type { Direction, StepHolder } from '../step.ts';
import type { Arguments } from './arguments.ts';
import { type AnyChain, flatten, type Item } from './item.ts';
import { byEitherName } from './names.ts';

type GizmoStep = (chain: AnyChain, args: Arguments) => StepHolder;

function move(direction: Direction | 'both'): GizmoStep {
  return (chain, args) => chain[direction](args.via(0), args.tags(1));
}

function isFilter(item: Item): boolean {
  return flatten([item])[0]?.kind === 'filter';
}

function has(method: 'has' | 'hasIn'): GizmoStep {
  return (chain, args) => {
    const rest = args.items.slice(1);
    const values = args.values(
      'node',
      rest.filter((item) => !isFilter(item)),
    );
    return chain[method](args.via(0), ...values, ...args.conditions(rest.filter(isFilter)));
  };
}

/** The predicate as it is written, if there is just one. */
function defaultTag(args: Arguments): string | undefined {
  const items = flatten([args.at(0)]);
  const isOne = items.length === 1 && !args.isAbsent(0) && items[0].kind !== 'chain';
  return isOne ? formatTerm(args.written(items[0])) : undefined;
}

function save(method: 'save' | 'saveIn', optional: boolean): GizmoStep {
  return (chain, args) =>
    chain[method](args.atMost(2).via(0), args.isAbsent(1) ? defaultTag(args) : args.text(1), { optional });
}

function savePredicates(direction: Direction): GizmoStep {
  return (chain, args) => chain.hasPath(steps()[direction](null, args.atMost(1).text(0)));
}

function withPath(method: 'intersect' | 'union' | 'except'): GizmoStep {
  return (chain, args) => chain[method](args.atMost(1).path(0));
}

function withMorphism(method: 'follow' | 'followBack' | 'hasPath' | 'optional'): GizmoStep {
  return (chain, args) => chain[method](args.atMost(1).morphism(0));
}

function bare(method: 'outPredicates' | 'inPredicates' | 'graphs' | 'unique' | 'order'): GizmoStep {
  return (chain, args) => {
    args.atMost(0);
    return chain[method]();
  };
}

const tag: GizmoStep = (chain, args) => chain.tag(args.tags(0));

const filter: GizmoStep = (chain, args) => {
  const [first = args.refuse('at least one filter', args.at(0)), ...more] = args.conditions();
  return chain.filter(first, ...more);
};

/** The depth may be left out before the tags, and 0 stands for none. */
const followRecursive: GizmoStep = (chain, args) => {
  const hop = args.morphismAt(0) ?? args.via(0);
  const hasDepth = typeof args.literal(1) === 'number';
  return chain.repeat(hop, {
    maxDepth: (hasDepth && args.limit(1)) || Infinity,
    depthTag: args.tags(hasDepth ? 2 : 1),
  });
};

export const STEPS = byEitherName<GizmoStep>({
  out: move('out'),
  in: move('in'),
  both: move('both'),
  is: (chain, args) => chain.is(...args.values('node')),
  has: has('has'),
  hasR: has('hasIn'),
  hasPath: withMorphism('hasPath'),
  filter,
  tag,
  as: tag,
  back: (chain, args) => chain.back(args.atMost(1).text(0)),
  save: save('save', false),
  saveR: save('saveIn', false),
  saveOpt: save('save', true),
  saveOptR: save('saveIn', true),
  optional: withMorphism('optional'),
  outPredicates: bare('outPredicates'),
  inPredicates: bare('inPredicates'),
  saveOutPredicates: savePredicates('out'),
  saveInPredicates: savePredicates('in'),
  labels: bare('graphs'),
  labelContext: (chain, args) => chain.inGraph(args.via(0, 'graph'), args.tags(1)),
  follow: withMorphism('follow'),
  followR: withMorphism('followBack'),
  followRecursive,
  intersect: withPath('intersect'),
  and: withPath('intersect'),
  union: withPath('union'),
  or: withPath('union'),
  except: withPath('except'),
  difference: withPath('except'),
  unique: bare('unique'),
  order: bare('order'),
  skip: (chain, args) => chain.skip(Math.max(args.atMost(1).integer(0), 0)),
  limit: (chain, args) => chain.limit(args.atMost(1).limit(0)),
});
