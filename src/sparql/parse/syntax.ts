/**
 * The syntax tree of a SPARQL text: plain, immutable data. Prefixes and the base are resolved, literals are
 * values, and lists, `[ ]`, reifiers and annotations are spelled out as triples.
 */
import type { DefaultGraph, IriValue, Quad, Value } from '../../value/value.ts';

export interface Placed {
  /** Where it starts in the text, as an offset. */
  readonly at: number;
}

export interface Var extends Placed {
  readonly kind: 'variable';
  readonly name: string;
}

/** One that the text leaves without a label has one that no text can spell. */
export interface BlankNode extends Placed {
  readonly kind: 'blankNode';
  readonly label: string;
}

/** A triple term that is not a value, as it holds a variable or a blank node, or is not RDF. */
export interface TripleTerm extends Placed {
  readonly kind: 'tripleTerm';
  readonly subject: Term;
  readonly predicate: IriValue | Var;
  readonly object: Term;
}

export type Term = Value | Var | BlankNode | TripleTerm;

export type Path =
  | IriValue
  | { readonly kind: 'inverse'; readonly path: Path }
  /** Of two paths or more. */
  | { readonly kind: 'sequence' | 'alternative'; readonly paths: readonly Path[] }
  | { readonly kind: 'repeated'; readonly path: Path; readonly times: '?' | '*' | '+' }
  | {
      readonly kind: 'negated';
      readonly forward: readonly IriValue[];
      readonly backward: readonly IriValue[];
    };

export interface TriplePattern<Predicate = Path | Var> {
  readonly subject: Term;
  readonly predicate: Predicate;
  readonly object: Term;
}

/** A triple of a template, with the graph of the `GRAPH` block around it. */
export interface QuadPattern extends TriplePattern<IriValue | Var> {
  readonly graph?: IriValue | Var | undefined;
}

/**
 * `name` is a function's IRI, a keyword in lower case, or one of `|| && ! = != < <= > >= + - * /`, `uplus`,
 * `uminus`, `in` and `notin`. `URI` is `iri`, `isURI` is `isiri`, and `<<( )>>` is `triple`. A chain of `||`
 * or `&&` is one call, and the list of `in` follows its subject. An operator is placed at its sign.
 */
export interface Call extends Placed {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expression[];
  /** `DISTINCT` in the call of an IRI, which makes it an aggregate. */
  readonly isDistinct?: boolean | undefined;
}

export interface Aggregate extends Placed {
  readonly kind: 'aggregate';
  readonly name: 'count' | 'sum' | 'avg' | 'min' | 'max' | 'sample' | 'group_concat';
  readonly isDistinct: boolean;
  /** `undefined` for `*`. */
  readonly argument: Expression | undefined;
  readonly separator?: string | undefined;
}

export interface Exists extends Placed {
  readonly kind: 'exists';
  readonly isNegated: boolean;
  readonly group: Group;
}

export type Expression = Value | Var | Call | Aggregate | Exists;

/** Each row has a cell for each variable, and no variable is listed twice. */
export interface InlineData extends Placed {
  readonly kind: 'values';
  readonly variables: readonly Var[];
  readonly rows: readonly (readonly (Value | undefined)[])[];
}

export interface Filter extends Placed {
  readonly kind: 'filter';
  readonly condition: Expression;
}

export type Element =
  /** Triples that follow one another, in the order in which their variables are first written. */
  | { readonly kind: 'triples'; readonly triples: readonly TriplePattern[] }
  | { readonly kind: 'group'; readonly group: Group }
  | { readonly kind: 'optional' | 'minus' | 'lateral'; readonly group: Group }
  /** Of two groups or more. */
  | { readonly kind: 'union'; readonly groups: readonly Group[] }
  | { readonly kind: 'graph'; readonly name: IriValue | Var; readonly group: Group }
  | {
      readonly kind: 'service';
      readonly name: IriValue | Var;
      readonly isSilent: boolean;
      readonly group: Group;
    }
  | { readonly kind: 'bind'; readonly value: Expression; readonly target: Var }
  /** The only element of its group. */
  | { readonly kind: 'select'; readonly select: Select }
  | Filter
  | InlineData;

/** What stands between braces. */
export type Group = readonly Element[];

/** A pattern and its modifiers, as all forms of query have them. */
export interface Solutions {
  readonly where: Group;
  readonly groupBy: readonly { readonly value: Expression; readonly target?: Var | undefined }[];
  readonly having: readonly Filter[];
  readonly orderBy: readonly { readonly value: Expression; readonly isDescending: boolean }[];
  readonly offset: number;
  /** `Infinity` if there is none. */
  readonly limit: number;
  readonly values: InlineData | undefined;
}

/** It is placed at the start of its projection. */
export interface Select extends Solutions, Placed {
  readonly modifier: 'distinct' | 'reduced' | undefined;
  readonly projection: '*' | readonly { readonly target: Var; readonly value?: Expression | undefined }[];
}

/** `FROM` and `FROM NAMED`, or `USING` and `USING NAMED`. */
export interface DatasetClauses {
  readonly default: readonly IriValue[];
  readonly named: readonly IriValue[];
}

/** What holds around a pattern. */
export interface Setting {
  readonly dataset: DatasetClauses;
  /** The base at that point of the text, for `IRI()`. */
  readonly base: IriValue | undefined;
}

export type Query = Setting &
  (
    | ({ readonly form: 'select' } & Select)
    | ({ readonly form: 'ask' } & Solutions)
    /** `CONSTRUCT WHERE` has its triples in both `template` and `where`. */
    | ({ readonly form: 'construct'; readonly template: readonly QuadPattern[] } & Solutions)
    | ({ readonly form: 'describe'; readonly resources: '*' | readonly (IriValue | Var)[] } & Solutions)
  );

export type GraphName = IriValue | DefaultGraph;

/** `INSERT DATA` and `DELETE DATA`. No two operations share a blank node, and `deleteData` has none. */
export interface DataOperation {
  readonly kind: 'insertData' | 'deleteData';
  /** Blank nodes have labels that are valid, and that mean something only within the text. */
  readonly quads: readonly Quad[];
  readonly hasBlankNodes: boolean;
  /** The first triple that the grammar allows and RDF does not, such as one with a literal as its subject. */
  readonly misfit: Placed | undefined;
}

/** `DELETE WHERE` has its quads in both `deletes` and `where`. `deletes` has no blank node. */
export interface Modify extends Setting {
  readonly kind: 'modify';
  /** The graph of `WITH`. */
  readonly within: IriValue | undefined;
  readonly deletes: readonly QuadPattern[];
  readonly inserts: readonly QuadPattern[];
  readonly where: Group;
}

/** The operations on whole graphs. `DROP` is `clear`. */
export type GraphOperation =
  | { readonly kind: 'clear'; readonly graphs: GraphName | 'named' | 'all' }
  | { readonly kind: 'create'; readonly graph: IriValue; readonly isSilent: boolean }
  | {
      readonly kind: 'add' | 'copy' | 'move';
      readonly source: GraphName;
      readonly target: GraphName;
      readonly isSilent: boolean;
    };

export interface Load {
  readonly kind: 'load';
  readonly source: IriValue;
  readonly target: GraphName;
  readonly isSilent: boolean;
}

export interface Update {
  readonly form: 'update';
  readonly operations: readonly (DataOperation | Modify | GraphOperation | Load)[];
}

export type Syntax = Query | Update;
