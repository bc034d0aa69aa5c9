import type { GraphInput, ValueInput } from '../value/convert.ts';
import { formatValue } from '../value/term-syntax.ts';
import type { IntValue, IriValue, Value } from '../value/value.ts';
import {
  countIn,
  isReusable,
  listOf,
  type OneOrMany,
  optionsIn,
  stepsIn,
  tagsIn,
  valuesIn,
  viaIn,
} from './arguments.ts';
import { type Condition, isCondition, testsOf } from './condition.ts';
import { reverseSteps } from './reverse.ts';
import { type Direction, type Step, StepHolder } from './step.ts';
import type { Either, NoTags, Perhaps, Sure, Tagged, With } from './tags.ts';
import type { Traversal } from './traversal.ts';

type Kind = 'path' | 'steps';
/** What a step gives: a `Path` on a path, and `Steps` on steps. */
type Next<K extends Kind, Tags> = { path: Path<Tags>; steps: Steps<Tags> }[K];

/** An immutable, lazy traversal of a store. It gives the node of each row. */
export interface Path<Tags = NoTags> extends Chain<'path', Tags>, Traversal<Tags, Via> {}

/** A reusable chain of steps with no start, for `follow`, `repeat`, `hasPath` and `optional`. */
export interface Steps<Tags = NoTags> extends Chain<'steps', Tags> {}

/** Some values: one, an array of them, or the nodes of a path. `null` stands for any. */
export type Via<Input = ValueInput> = OneOrMany<Input> | Chain<'path', unknown> | null;

/** The options of `repeat`. */
export interface RepeatOptions<Name extends string = string> {
  /** The most hops. The default is no limit. */
  readonly maxDepth?: number | undefined;
  /** The tag for the number of hops to each node. */
  readonly depthTag?: OneOrMany<Name> | undefined;
}

/**
 * The steps of a traversal. Think of a bag of rows, each at a node and with some tags. Every step gives
 * a new chain and leaves this one as it is. `Tags` is the type of the tags so far.
 */
export abstract class Chain<K extends Kind, Tags> extends StepHolder {
  /** Exists only in the type, to carry its parameters. */
  declare readonly '~types': { readonly kind: K; readonly tags: Tags };

  /** @internal */
  abstract withSteps(stepList: readonly Step[]): Chain<K, unknown>;

  /** @internal */
  append<NewTags = Tags>(...steps: Step[]): Next<K, NewTags> {
    return this.withSteps([...this.stepList, ...steps]) as unknown as Next<K, NewTags>;
  }

  /** Moves from subject to object, one row for each quad. `tags` receive the predicate. */
  out<Name extends string = never>(
    ...args: [via?: Via, tags?: OneOrMany<Name>]
  ): Next<K, Tagged<Tags, Name, IriValue>> {
    return this.#move('out', args);
  }

  /** Moves from object to subject, one row for each quad. `tags` receive the predicate. */
  in<Name extends string = never>(
    ...args: [via?: Via, tags?: OneOrMany<Name>]
  ): Next<K, Tagged<Tags, Name, IriValue>> {
    return this.#move('in', args);
  }

  /** The rows of `in` and those of `out`. */
  both<Name extends string = never>(
    ...args: [via?: Via, tags?: OneOrMany<Name>]
  ): Next<K, Tagged<Tags, Name, IriValue>> {
    return this.#move('both', args);
  }

  /** Keeps the rows at one of the values. */
  is(...values: OneOrMany<ValueInput>[]): Next<K, Tags> {
    const listed = valuesIn(values);
    return listed ? this.append({ kind: 'is', values: listed }) : this.append();
  }

  /** Keeps the rows whose node has, under the predicate, an object that is one of the values and passes the conditions. */
  has(predicate: Via, ...objects: (OneOrMany<ValueInput> | Condition)[]): Next<K, Tags> {
    return this.#has('out', predicate, objects);
  }

  /** As `has`, for the subjects of the quads that point at the node. */
  hasIn(predicate: Via, ...subjects: (OneOrMany<ValueInput> | Condition)[]): Next<K, Tags> {
    return this.#has('in', predicate, subjects);
  }

  /** Stays on the nodes from which the steps lead somewhere: one row for each route, with its tags. */
  hasPath<More>(steps: Chain<'steps', More>): Next<K, With<Tags, More>> {
    return this.append({ kind: 'hasPath', steps: stepsIn('hasPath', steps, 'steps') });
  }

  /** Keeps the rows whose node passes every condition. */
  filter(condition: Condition, ...more: Condition[]): Next<K, Tags> {
    return this.append({ kind: 'filter', tests: [condition, ...more].flatMap(testsOf) });
  }

  /** Remembers the node under each name. */
  tag<Name extends string>(...names: OneOrMany<Name>[]): Next<K, Tagged<Tags, Name>> {
    return this.append(...tagsIn('tag', names.flatMap(listOf)).map((name): Step => ({ kind: 'tag', name })));
  }

  /** Returns to a tagged node, and to the graphs chosen there, in the rows that the steps since then have kept. */
  back<Name extends keyof Tags & string>(name: Name & Sure<Pick<Tags, Name>>): Next<K, Tags> {
    return this.append({ kind: 'back', name: tagsIn('back', [name])[0] });
  }

  /** Stays on the node and tags each of its objects. A node without one is dropped, unless `optional` is set. */
  save<Name extends string = never, Optional extends boolean = false>(
    predicate: Via,
    name?: Name,
    options?: { readonly optional?: Optional },
  ): Next<K, [Optional] extends [false] ? Tagged<Tags, Name> : Perhaps<Tags, Record<Name, Value>>> {
    return this.#save('out', predicate, name, optionsIn('save', options, ['optional']).optional);
  }

  /** As `save`, for the subjects of the quads that point at the node. */
  saveIn<Name extends string = never, Optional extends boolean = false>(
    predicate: Via,
    name?: Name,
    options?: { readonly optional?: Optional },
  ): Next<K, [Optional] extends [false] ? Tagged<Tags, Name> : Perhaps<Tags, Record<Name, Value>>> {
    return this.#save('in', predicate, name, optionsIn('save', options, ['optional']).optional);
  }

  /** As `hasPath`, but a row with no route stays, without the tags. Steps that only save are each optional alone. */
  optional<More>(steps: Chain<'steps', More>): Next<K, Perhaps<Tags, More>> {
    const list = stepsIn('optional', steps, 'steps');
    const groups = list.every(({ kind }) => kind === 'save') ? list.map((step) => [step]) : [list];
    return this.append(
      ...groups.map((group): Step => ({ kind: 'optional', steps: group, inheritsGraphs: false })),
    );
  }

  /** Moves to the distinct predicates of the nodes' outgoing quads, in any graph. */
  outPredicates(): Next<K, Tags> {
    return this.append({ kind: 'predicates', direction: 'out' });
  }

  /** Moves to the distinct predicates of the nodes' incoming quads, in any graph. */
  inPredicates(): Next<K, Tags> {
    return this.append({ kind: 'predicates', direction: 'in' });
  }

  /** Moves to the distinct named graphs in which the nodes are a subject or an object. */
  graphs(): Next<K, Tags> {
    return this.append({ kind: 'graphs' });
  }

  /** Keeps later steps to these graphs; with none given, lets them see all again. `tags` receive the last quad's graph. */
  inGraph<Name extends string = never>(
    ...args: [graphs?: Via<GraphInput>, tags?: OneOrMany<Name>]
  ): Next<K, Perhaps<Omit<Tags, Name>, Record<Name, Value>>> {
    return this.append({ kind: 'inGraph', graphs: viaIn('inGraph', args), tags: tagsIn('inGraph', args[1]) });
  }

  /** Applies the steps. */
  follow<More>(steps: Chain<'steps', More>): Next<K, With<Tags, More>> {
    return this.append({ kind: 'follow', steps: stepsIn('follow', steps, 'steps') });
  }

  /** Applies the steps from last to first, with `in` and `out` swapped. */
  followBack<More>(steps: Chain<'steps', More>): Next<K, With<Tags, More>> {
    return this.append({ kind: 'follow', steps: reverseSteps(stepsIn('followBack', steps, 'steps')) });
  }

  /** Moves one or more times, breadth first, along predicates or by steps. Each node is reached once, by its fewest hops. */
  repeat<More = unknown, Name extends string = never>(
    hop: Via | Chain<'steps', More>,
    options?: number | RepeatOptions<Name>,
    depthTags?: OneOrMany<Name>,
  ): Next<K, Tagged<With<Tags, More>, Name, IntValue>> {
    const { maxDepth = Infinity, depthTag = depthTags }: RepeatOptions =
      typeof options === 'number'
        ? { maxDepth: options }
        : optionsIn('repeat', options, ['maxDepth', 'depthTag']);
    const steps: readonly Step[] = isReusable(hop)
      ? stepsIn('repeat', hop, 'steps')
      : [{ kind: 'move', direction: 'out', via: viaIn('repeat', [hop]), tags: [] }];
    return this.append({
      kind: 'repeat',
      steps,
      maxDepth: countIn('maxDepth', maxDepth),
      depthTags: tagsIn('repeat', depthTag),
    });
  }

  /** Joins with the rows of another path that are at the same node. Tags and repeats of both stay. */
  intersect<More>(path: Chain<'path', More>): Next<K, With<Tags, More>> {
    return this.append({ kind: 'intersect', steps: stepsIn('intersect', path, 'path') });
  }

  /** These rows, then those of another path. */
  union<More>(path: Chain<'path', More>): Next<K, Either<Tags, More>> {
    return this.append({ kind: 'union', steps: stepsIn('union', path, 'path') });
  }

  /** Drops the rows whose node another path has. */
  except(path: Chain<'path', unknown>): Next<K, Tags> {
    return this.append({ kind: 'except', steps: stepsIn('except', path, 'path') });
  }

  /** Keeps the first row at each node. */
  unique(): Next<K, Tags> {
    return this.append({ kind: 'unique' });
  }

  /** Sorts by the node, or `by` a tag, in the order of `compareValues`. */
  order(options?: { readonly by?: keyof Tags & string; readonly descending?: boolean }): Next<K, Tags> {
    const { by, descending } = optionsIn('order', options, ['by', 'descending']);
    return this.append({ kind: 'order', by: tagsIn('order', by)[0], descending: descending === true });
  }

  /** Drops the first rows. */
  skip(count: number): Next<K, Tags> {
    return this.append({ kind: 'slice', offset: countIn('skip', count), limit: Infinity });
  }

  /** Keeps the first rows. */
  limit(count: number): Next<K, Tags> {
    return this.append({ kind: 'slice', offset: 0, limit: countIn('limit', count) });
  }

  #move<NewTags>(
    direction: Direction | 'both',
    args: [via?: Via, tags?: OneOrMany<string>],
  ): Next<K, NewTags> {
    return this.append({
      kind: 'move',
      direction,
      via: viaIn(direction, args),
      tags: tagsIn(direction, args[1]),
    });
  }

  #has(
    direction: Direction,
    predicate: Via,
    args: readonly (OneOrMany<ValueInput> | Condition)[],
  ): Next<K, Tags> {
    const values = valuesIn(args.filter((argument) => !isCondition(argument)) as OneOrMany<ValueInput>[]);
    const tests = args.filter(isCondition).flatMap(testsOf);
    return this.append({
      kind: 'has',
      direction,
      via: viaIn('has', [predicate]),
      values: values && { values },
      tests,
    });
  }

  #save<NewTags>(
    direction: Direction,
    predicate: Via,
    name: string | undefined,
    isOptional = false,
  ): Next<K, NewTags> {
    const via = viaIn('save', [predicate]);
    const hasName = name !== undefined || !via || !('values' in via) || via.values.length !== 1;
    const [tag] = tagsIn('save', [hasName ? (name as string) : formatValue(via.values[0] as Value)]);
    const step: Step = { kind: 'save', direction, via, tag };
    return this.append(isOptional ? { kind: 'optional', steps: [step], inheritsGraphs: true } : step);
  }
}
