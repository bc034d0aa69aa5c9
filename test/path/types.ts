// Compiled by path.test.ts, never run.
import {
  type IntValue,
  type IriValue,
  type Path,
  type Results,
  type Steps,
  type Store,
  steps,
  type Value,
} from '../../src/index.ts';

declare const store: Store;
declare const p: IriValue;
declare function rowOf<Row>(path: { rows(): Results<Row> }): Row;

const start = store.from(p);
start satisfies Results<Value>;

const tagged = rowOf(start.tag('a', 'b').out(p, 'via').save(p, 'c').repeat(p, { depthTag: 'hops' }));
tagged satisfies { id: Value; a: Value; b: Value; via: IriValue; c: Value; hops: IntValue };
// @ts-expect-error No step sets this tag.
tagged.d;
// @ts-expect-error A row is read-only.
tagged.a = p;
// @ts-expect-error A save without a name adds no name that the compiler could check.
rowOf(start.save(p)).anything.kind;

const perhaps = rowOf(
  start.save(p, 'a', { optional: true }).optional(steps().out(p).tag('b')).inGraph(p, 'graph'),
);
perhaps satisfies { a?: Value; b?: Value; graph?: Value };
// @ts-expect-error An optional save may be missing.
perhaps.a.kind;
// @ts-expect-error So may the tags of optional steps.
perhaps.b.kind;
// @ts-expect-error The default graph has no name.
perhaps.graph.kind;
rowOf(start.tag('a').save(p, 'a', { optional: true })).a satisfies Value;
rowOf(start.tag('a').intersect(start.save(p, 'a', { optional: true }))).a satisfies Value;

const either = rowOf(start.tag('both', 'left').union(start.tag('both')));
either.both satisfies Value;
// @ts-expect-error Only one side sets it.
either.left.kind;

const chain = steps().out(p).tag('far');
rowOf(start.follow(chain).intersect(start.tag('other'))) satisfies { far: Value; other: Value };
rowOf(start.hasPath(chain)).far satisfies Value;
rowOf(start.repeat(chain)).far satisfies Value;
// @ts-expect-error The tags of what is taken away do not stay.
rowOf(start.except(start.tag('a'))).a;

start.tag('a').out(p).back('a').order({ by: 'a' });
// @ts-expect-error There is no such tag.
start.tag('a').back('b');
// @ts-expect-error Some rows may lack it.
start.save(p, 'a', { optional: true }).back('a');
// @ts-expect-error There is no such tag.
start.order({ by: 'a' });

// @ts-expect-error A path is not a reusable chain.
start.follow(start);
// @ts-expect-error Nor the other way round.
start.union(chain);
// @ts-expect-error A chain with no start cannot run.
chain.toArray();
// @ts-expect-error There is no such condition.
start.filter({ over: 1 });

// Tags may be forgotten, and a function may pass them on.
export const forgotten: [Path, Steps] = [start.tag('a'), chain];
const twice = <Tags>(path: Path<Tags>) => path.out(p).out(p);
rowOf(twice(start.tag('a'))).a satisfies Value;
