/** The syntax tree that the generator builds and the reference evaluates, and the scope of its variables. */
import { distinct } from './lists.ts';
import type { Quad, Row, Term } from './terms.ts';

export interface Variable {
  readonly kind: 'variable';
  readonly name: string;
}

export interface Property {
  readonly predicate: Node | Path;
  readonly object: Node;
}

export interface NodeTriple {
  readonly subject: Node;
  readonly predicate: Node;
  readonly object: Node;
}

/** What stands at one place of a triple pattern. */
export type Node =
  | Term
  | Variable
  /** `_:label` */
  | { readonly kind: 'labelled'; readonly label: string }
  /** `[ … ]` */
  | { readonly kind: 'anonymous'; readonly properties: readonly Property[] }
  /** `<<( … )>>` */
  | ({ readonly kind: 'tripleTerm' } & NodeTriple)
  /** `<< … ~ reifier >>` */
  | ({ readonly kind: 'reified'; readonly reifier?: Node | undefined } & NodeTriple);

export type Path =
  | { readonly kind: 'link'; readonly predicate: Term }
  | { readonly kind: 'negated'; readonly forward: readonly Term[]; readonly backward: readonly Term[] }
  | { readonly kind: 'inverse' | 'zeroOrOne' | 'zeroOrMore' | 'oneOrMore'; readonly path: Path }
  | { readonly kind: 'sequence' | 'alternative'; readonly left: Path; readonly right: Path };

export interface TriplePattern extends Property {
  readonly subject: Node;
  /** `{| … |}` */
  readonly annotation?: Property | undefined;
}

export const AGGREGATES = ['COUNT', 'SUM', 'AVG', 'MIN', 'MAX', 'SAMPLE', 'GROUP_CONCAT'] as const;

export interface Aggregate {
  readonly kind: 'aggregate';
  readonly name: (typeof AGGREGATES)[number];
  readonly isDistinct: boolean;
  /** Absent for `*`. */
  readonly operand?: Expression | undefined;
  readonly separator?: string | undefined;
}

/** A function or an operator. */
export interface Call {
  readonly kind: 'call';
  readonly name: string;
  readonly operands: readonly Expression[];
}

export type Expression =
  Term | Variable | Call | Aggregate | { readonly kind: 'exists' | 'notExists'; readonly pattern: Pattern };

export interface Values {
  readonly kind: 'values';
  readonly names: readonly string[];
  readonly rows: readonly Row[];
}

export interface Group {
  readonly kind: 'group';
  readonly elements: readonly Element[];
}

/** A variable alone, an expression `AS` a variable, or in `GROUP BY` an expression alone. */
export interface Column {
  readonly name?: string | undefined;
  readonly value?: Expression | undefined;
}

export interface OrderKey {
  readonly value: Expression;
  readonly isDescending: boolean;
}

export interface Select {
  readonly kind: 'select';
  readonly where: Pattern;
  /** Absent for `*`. */
  readonly columns?: readonly (Column & { readonly name: string })[] | undefined;
  readonly isDistinct?: boolean | undefined;
  readonly groupBy?: readonly Column[] | undefined;
  readonly having?: readonly Expression[] | undefined;
  readonly orderBy?: readonly OrderKey[] | undefined;
  readonly offset?: number | undefined;
  readonly limit?: number | undefined;
  readonly values?: Values | undefined;
}

/** What stands between braces. */
export type Pattern = Group | Select;

export type Element =
  | Pattern
  | Values
  | { readonly kind: 'triples'; readonly triples: readonly TriplePattern[] }
  | { readonly kind: 'union'; readonly branches: readonly Pattern[] }
  | { readonly kind: 'optional' | 'minus' | 'lateral'; readonly pattern: Pattern }
  | { readonly kind: 'graph'; readonly name: Term | Variable; readonly pattern: Pattern }
  | { readonly kind: 'filter'; readonly condition: Expression }
  | { readonly kind: 'bind'; readonly value: Expression; readonly name: string };

/** `FROM` and `FROM NAMED`, or `USING` and `USING NAMED`. */
export interface From {
  readonly kind: 'from';
  readonly merged: readonly Term[];
  readonly named: readonly Term[];
}

export interface QuadPattern extends NodeTriple {
  readonly graph?: Term | Variable | undefined;
}

export interface Modify {
  readonly kind: 'modify';
  readonly with?: Term | undefined;
  readonly deletes: readonly QuadPattern[];
  readonly inserts: readonly QuadPattern[];
  readonly using?: From | undefined;
  readonly where: Pattern;
}

export interface Transfer {
  readonly kind: 'add' | 'copy' | 'move';
  readonly isSilent: boolean;
  readonly source: Term | 'DEFAULT';
  readonly target: Term | 'DEFAULT';
}

export type Operation =
  | Modify
  | Transfer
  | { readonly kind: 'insertData' | 'deleteData'; readonly quads: readonly Quad[] }
  | { readonly kind: 'deleteWhere'; readonly quads: readonly QuadPattern[] }
  | { readonly kind: 'clear' | 'drop'; readonly target: Term | 'DEFAULT' | 'NAMED' | 'ALL' };

export interface Options {
  readonly bindings?: Row | undefined;
  readonly unionGraph?: boolean | undefined;
}

/** `ASK` and `CONSTRUCT` have the pattern and the modifiers of a `SELECT *`. */
export interface Query extends Options {
  readonly kind: 'query';
  readonly form: 'select' | 'ask' | 'construct';
  readonly select: Select;
  readonly template?: readonly QuadPattern[] | undefined;
  readonly from?: From | undefined;
}

export interface Update extends Options {
  readonly kind: 'update';
  readonly operations: readonly Operation[];
}

export type Request = Query | Update;

export const variable = (name: string): Variable => ({ kind: 'variable', name });
export const call = (name: string, ...operands: Expression[]): Call => ({ kind: 'call', name, operands });
export const group = (...elements: Element[]): Group => ({ kind: 'group', elements });

export const PATH_KINDS: readonly Path['kind'][] = [
  'link',
  'negated',
  'inverse',
  'zeroOrOne',
  'zeroOrMore',
  'oneOrMore',
  'sequence',
  'alternative',
];

export const isPath = (verb: Node | Path): verb is Path => PATH_KINDS.some((kind) => kind === verb.kind);

/** The parts of a tree, at any depth, itself included. Terms have none. */
export function partsOf(tree: object): Record<string, unknown>[] {
  const parts: Record<string, unknown>[] = [];
  const visit = (part: unknown): void => {
    if (typeof part !== 'object' || part === null) return;
    parts.push(part as Record<string, unknown>);
    if (!('key' in part)) Object.values(part).forEach(visit);
  };
  visit(tree);
  return parts;
}

const variablesIn = (tree: object): string[] =>
  partsOf(tree).flatMap((part) => (part.kind === 'variable' ? [String(part.name)] : []));

const hasAggregate = (expression: Expression | undefined): boolean =>
  expression?.kind === 'aggregate' || (expression?.kind === 'call' && expression.operands.some(hasAggregate));

export const isGrouped = ({ groupBy = [], columns = [], having = [], orderBy = [] }: Select): boolean =>
  groupBy.length > 0 ||
  having.some(hasAggregate) ||
  [...columns, ...orderBy].some(({ value }) => hasAggregate(value));

const scopes = new WeakMap<Element, readonly string[]>();

/** The variables in scope, by section 18.2.1. */
export function inScope(element: Element): readonly string[] {
  const names = scopes.get(element) ?? distinct(findScope(element));
  scopes.set(element, names);
  return names;
}

function findScope(element: Element): readonly string[] {
  switch (element.kind) {
    case 'triples':
      return variablesIn(element);
    case 'group':
      return element.elements.flatMap(inScope);
    case 'union':
      return element.branches.flatMap(inScope);
    case 'optional':
    case 'lateral':
      return inScope(element.pattern);
    case 'graph':
      return [...variablesIn(element.name), ...inScope(element.pattern)];
    case 'bind':
      return [element.name];
    case 'values':
      return element.names;
    case 'select':
      return (
        element.columns?.map(({ name }) => name) ?? [
          ...inScope(element.where),
          ...(element.values?.names ?? []),
        ]
      );
    case 'minus':
    case 'filter':
      return [];
  }
}
