/** What a run of cases has reached. */
import { LENIENT_FORMS } from '../reference/algebra.ts';
import { FUNCTIONS } from '../reference/functions.ts';
import type { Expected } from '../reference/requests.ts';
import {
  AGGREGATES,
  type Element,
  type Expression,
  type Node,
  type Operation,
  type Path,
  partsOf,
} from '../reference/syntax.ts';
import type { Generated } from './cases.ts';

type Kind = (Element | Expression | Node | Path | Operation)['kind'];

/** The compiler proves that this has every kind of node. Those that hold a pattern are `true`. */
const HOLDS_PATTERN: Readonly<Record<Kind, boolean>> = {
  group: true,
  select: true,
  union: true,
  optional: true,
  minus: true,
  lateral: true,
  graph: true,
  exists: true,
  notExists: true,
  modify: true,
  triples: false,
  values: false,
  filter: false,
  bind: false,
  call: false,
  aggregate: false,
  iri: false,
  blank: false,
  literal: false,
  triple: false,
  variable: false,
  labelled: false,
  anonymous: false,
  tripleTerm: false,
  reified: false,
  link: false,
  negated: false,
  inverse: false,
  zeroOrOne: false,
  zeroOrMore: false,
  oneOrMore: false,
  sequence: false,
  alternative: false,
  insertData: false,
  deleteData: false,
  deleteWhere: false,
  clear: false,
  drop: false,
  add: false,
  copy: false,
  move: false,
};

const HOLDERS = Object.keys(HOLDS_PATTERN).filter((kind) => HOLDS_PATTERN[kind as Kind]);
const HELD = [
  ...HOLDERS.filter((kind) => kind !== 'modify'),
  'triples',
  'values',
  'filter',
  'bind',
  'aggregate',
  'oneOrMore',
];

const CLAUSES = [
  'isDistinct',
  'groupBy',
  'having',
  'orderBy',
  'limit',
  'offset',
  'values',
  'annotation',
  'reifier',
  'separator',
  'from',
  'using',
  'with',
  'bindings',
  'unionGraph',
];

const GOALS = [
  ...Object.keys({ ...HOLDS_PATTERN, ...FUNCTIONS, ...LENIENT_FORMS }),
  ...AGGREGATES,
  ...CLAUSES.map((clause) => `clause ${clause}`),
  ...['select', 'ask', 'construct', 'update'].map((form) => `form ${form}`),
  ...HOLDERS.flatMap((outer) => HELD.map((inner) => `${inner} within ${outer}`)),
];

function isFruitful(expected: Expected): boolean {
  switch (expected.form) {
    case 'select':
      return expected.ranked.length > expected.offset && expected.limit > 0;
    case 'ask':
      return expected.answer;
    case 'construct':
      return expected.quads.length > 0;
    case 'update':
      return Boolean(expected.changes?.added || expected.changes?.deleted);
  }
}

const isGiven = (clause: unknown): boolean => (Array.isArray(clause) ? clause.length > 0 : Boolean(clause));

export class Coverage {
  cases = 0;
  /** The queries that have rows, and the updates that change the store. */
  fruitful = 0;
  discarded = 0;
  /** The kinds of node, functions, clauses and nestings that no fruitful case has had. */
  readonly unreached = new Set(GOALS);

  add({ request, expected, discarded }: Generated): void {
    this.cases++;
    this.discarded += discarded;
    if (!isFruitful(expected)) return;
    this.fruitful++;
    if (this.unreached.size === 0) return;
    this.unreached.delete(`form ${expected.form}`);
    for (const part of partsOf(request)) {
      const kind = String(part.kind);
      this.unreached.delete(kind);
      if (kind === 'call' || kind === 'aggregate') this.unreached.delete(String(part.name));
      for (const clause of CLAUSES) if (isGiven(part[clause])) this.unreached.delete(`clause ${clause}`);
      // The `SELECT` of the query itself holds everything.
      if (HOLDERS.includes(kind) && !('select' in request && request.select === (part as object)))
        for (const inner of partsOf(part).slice(1)) this.unreached.delete(`${inner.kind} within ${kind}`);
    }
  }
}
