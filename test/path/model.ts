/** A slow and obvious interpreter of traversals, over an array of quads. */
import {
  compareValues,
  type DefaultGraph,
  equals,
  formatValue,
  int,
  type Quad,
  type Value,
} from '../../src/index.ts';

type Graph = Value | DefaultGraph;
/** Any, these, or the nodes of a path. */
export type Some<T = Value> = null | T[] | Route;

export interface Route {
  readonly from: Value[] | null;
  readonly moves: readonly Move[];
}

export type Move =
  | { step: 'out' | 'in' | 'both'; via: Some; tags: string[] }
  | { step: 'save' | 'saveIn'; via: Some; tag: string; optional: boolean }
  | { step: 'has' | 'hasIn'; via: Some; values: Value[] | null; atLeast: number | null }
  | { step: 'is'; values: Value[] }
  | { step: 'filter'; atLeast: number }
  | { step: 'tag'; tag: string }
  /** `tag`, some steps, and `back`. */
  | { step: 'detour'; tag: string; moves: Move[] }
  | { step: 'outPredicates' | 'inPredicates' | 'graphs' | 'unique' }
  | { step: 'inGraph'; graphs: Some<Graph>; tags: string[] }
  | { step: 'follow' | 'followBack' | 'hasPath' | 'optional'; moves: Move[] }
  /** After `unique`, since otherwise the number of rows depends on which start reaches a node first. */
  | { step: 'repeat'; moves: Move[]; maxDepth: number; tags: string[] }
  | { step: 'intersect' | 'union' | 'except'; route: Route }
  /** `order`, `skip` and `limit`. */
  | { step: 'page'; descending: boolean; skip: number; limit: number };

interface ModelRow {
  readonly node: Value;
  readonly tags: Readonly<Record<string, Value | undefined>>;
  /** Where to return to, for each `hasPath` under way. */
  readonly origins: readonly Value[];
}

interface Context {
  readonly graphs: Some<Graph>;
  readonly tags: readonly string[];
}

const EVERYWHERE: Context = { graphs: null, tags: [] };
const OPPOSITE = { out: 'in', in: 'out', both: 'both' } as const;

const keyOf = (term: Graph | undefined): string => (term && term.kind !== 'default' ? formatValue(term) : '');
const rowAt = (node: Value): ModelRow => ({ node, tags: {}, origins: [] });
const isAtLeast = (value: Value, bound: number | null): boolean =>
  bound === null || ((value.kind === 'int' || value.kind === 'float') && value.value >= bound);

function tagged(row: ModelRow, names: readonly string[], value: Value | undefined): ModelRow {
  return { ...row, tags: { ...row.tags, ...Object.fromEntries(names.map((name) => [name, value])) } };
}

function merged(row: ModelRow, other: ModelRow): ModelRow {
  const present = Object.entries(other.tags).filter(([, value]) => value !== undefined);
  return { ...row, tags: { ...row.tags, ...Object.fromEntries(present) } };
}

function reversed(moves: readonly Move[]): Move[] {
  return moves.toReversed().map((move) => {
    if (move.step === 'out' || move.step === 'in') return { ...move, step: OPPOSITE[move.step] };
    return move;
  });
}

/** The answer depends on a choice that the engine is free to make, or is too large to check. */
export class Undecided extends Error {}

export class Model {
  /** The tags whose values depend on which of several rows was kept. */
  readonly looseTags = new Set<string>();
  readonly #quads: readonly Quad[];

  constructor(quads: readonly Quad[]) {
    this.#quads = quads;
  }

  rowsOf({ from, moves }: Route): ModelRow[] {
    const terms = this.#quads.flatMap(({ subject, predicate, object, graph }) => [
      subject,
      predicate,
      object,
      graph,
    ]);
    const stored = new Map(
      terms.filter((term) => term.kind !== 'default').map((term) => [keyOf(term), term]),
    );
    const starts = from?.filter((value) => stored.has(keyOf(value))) ?? [...stored.values()];
    return this.#run(starts.map(rowAt), moves, EVERYWHERE);
  }

  #run(start: ModelRow[], moves: readonly Move[], inherited: Context): ModelRow[] {
    let [rows, context] = [start, inherited];
    for (const move of moves) {
      if (move.step === 'inGraph') context = move;
      else rows = this.#apply(rows, move, context);
      if (rows.length > 3000) throw new Undecided();
    }
    return rows;
  }

  #among(some: Some<Graph>): (term: Graph) => boolean {
    if (some === null) return () => true;
    const keys = (Array.isArray(some) ? some : this.rowsOf(some).map(({ node }) => node)).map(keyOf);
    return (term) => keys.includes(keyOf(term));
  }

  /** Gives, for a node, its quads with the value at their other end. */
  #edges(direction: 'out' | 'in' | 'both', via: Some, { graphs }: Context) {
    const [isVia, isChosen] = [this.#among(via), this.#among(graphs)];
    const quads = this.#quads.filter(({ predicate, graph }) => isVia(predicate) && isChosen(graph));
    const edges = [
      ...(direction === 'in'
        ? []
        : quads.map((quad) => ({ ...quad, near: quad.subject as Value, far: quad.object }))),
      ...(direction === 'out'
        ? []
        : quads.map((quad) => ({ ...quad, near: quad.object, far: quad.subject as Value }))),
    ].map((edge) => ({ ...edge, name: edge.graph.kind === 'default' ? undefined : edge.graph }));
    return (node: Value) => edges.filter(({ near }) => equals(near, node));
  }

  /** Notes what differs between rows at one node, of which the engine may keep any. */
  #loosen(rows: readonly ModelRow[]): void {
    const firsts = new Map(rows.toReversed().map((row) => [keyOf(row.node), row]));
    for (const row of rows) {
      const first = firsts.get(keyOf(row.node)) as ModelRow;
      if (row.origins.map(keyOf).join() !== first.origins.map(keyOf).join()) throw new Undecided();
      for (const name of Object.keys({ ...row.tags, ...first.tags }))
        if (keyOf(row.tags[name]) !== keyOf(first.tags[name])) this.looseTags.add(name);
    }
  }

  #unique(rows: readonly ModelRow[]): ModelRow[] {
    this.#loosen(rows);
    return [...new Map(rows.map((row) => [keyOf(row.node), row])).values()];
  }

  #repeat(
    rows: ModelRow[],
    { moves, maxDepth, tags }: Move & { step: 'repeat' },
    context: Context,
  ): ModelRow[] {
    const found: ModelRow[] = [];
    let frontier = this.#unique(rows);
    for (let depth = 1; depth <= maxDepth && frontier.length > 0; depth++) {
      const hops = frontier
        .flatMap((start) =>
          this.#run([rowAt(start.node)], moves, context).map((hop) => ({
            hop,
            row: { ...start, node: hop.node },
          })),
        )
        .filter(({ hop }) => !found.some(({ node }) => equals(node, hop.node)));
      frontier = this.#unique(hops.map(({ row }) => row));
      found.push(...this.#unique(hops.map(({ row, hop }) => tagged(merged(row, hop), tags, int(depth)))));
    }
    return found;
  }

  #optional(rows: ModelRow[], moves: readonly Move[], context: Context): ModelRow[] {
    return rows.flatMap((row) => {
      const routes = this.#run([rowAt(row.node)], moves, context);
      return routes.length > 0 ? routes.map((route) => merged(row, route)) : [row];
    });
  }

  #apply(rows: ModelRow[], move: Exclude<Move, { step: 'inGraph' }>, context: Context): ModelRow[] {
    switch (move.step) {
      case 'out':
      case 'in':
      case 'both': {
        const edgesAt = this.#edges(move.step, move.via, context);
        return rows.flatMap((row) =>
          edgesAt(row.node).map(({ far, name, predicate }) =>
            tagged(tagged({ ...row, node: far }, context.tags, name), move.tags, predicate),
          ),
        );
      }
      case 'save':
      case 'saveIn': {
        if (move.optional) return this.#optional(rows, [{ ...move, optional: false }], context);
        const edgesAt = this.#edges(move.step === 'save' ? 'out' : 'in', move.via, context);
        return rows.flatMap((row) =>
          edgesAt(row.node).map(({ far, name }) => tagged(tagged(row, context.tags, name), [move.tag], far)),
        );
      }
      case 'has':
      case 'hasIn': {
        const [edgesAt, isListed] = [
          this.#edges(move.step === 'has' ? 'out' : 'in', move.via, context),
          this.#among(move.values),
        ];
        return rows.filter(({ node }) =>
          edgesAt(node).some(({ far }) => isListed(far) && isAtLeast(far, move.atLeast)),
        );
      }
      case 'is':
        return rows.filter(({ node }) => move.values.some((value) => equals(value, node)));
      case 'filter':
        return rows.filter(({ node }) => isAtLeast(node, move.atLeast));
      case 'tag':
        return rows.map((row) => tagged(row, [move.tag], row.node));
      case 'detour':
      case 'hasPath': {
        const isDetour = move.step === 'detour';
        const marked = rows.map((row) => ({
          ...tagged(row, isDetour ? [move.tag] : [], row.node),
          origins: [row.node, ...row.origins],
        }));
        return this.#run(marked, move.moves, isDetour ? context : EVERYWHERE).map(
          ({ tags, origins: [node, ...origins] }) => ({ node, tags, origins }),
        );
      }
      case 'outPredicates':
      case 'inPredicates': {
        const edgesAt = this.#edges(move.step === 'outPredicates' ? 'out' : 'in', null, EVERYWHERE);
        return this.#unique(
          rows.flatMap((row) => edgesAt(row.node).map(({ predicate }) => ({ ...row, node: predicate }))),
        );
      }
      case 'graphs': {
        const edgesAt = this.#edges('both', null, EVERYWHERE);
        return this.#unique(
          rows.flatMap((row) =>
            edgesAt(row.node).flatMap(({ name }) => (name ? [{ ...row, node: name }] : [])),
          ),
        );
      }
      case 'unique':
        return this.#unique(rows);
      case 'follow':
        return this.#run(rows, move.moves, context);
      case 'followBack':
        return this.#run(rows, reversed(move.moves), context);
      case 'optional': {
        const onlySaves = move.moves.every((each) => 'optional' in each && !each.optional);
        const groups = onlySaves ? move.moves.map((each) => [each]) : [move.moves];
        return groups.reduce((all, group) => this.#optional(all, group, EVERYWHERE), rows);
      }
      case 'repeat':
        return this.#repeat(rows, move, context);
      case 'intersect': {
        const others = this.rowsOf(move.route);
        return rows.flatMap((row) =>
          others.filter(({ node }) => equals(node, row.node)).map((other) => merged(row, other)),
        );
      }
      case 'union':
        return [...rows, ...this.rowsOf(move.route)];
      case 'except': {
        const isOther = this.#among(move.route);
        return rows.filter(({ node }) => !isOther(node));
      }
      case 'page':
        this.#loosen(rows);
        return rows
          .toSorted((a, b) => compareValues(a.node, b.node) * (move.descending ? -1 : 1))
          .slice(move.skip, move.skip + move.limit);
    }
  }
}
