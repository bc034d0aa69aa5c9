/** The operations of an update. */
import { defaultGraph, type IriValue, type Quad } from '../../value/value.ts';
import { datasetClauses, group } from './patterns.ts';
import { isAtQuery, NOT_BOTH } from './queries.ts';
import type {
  DataOperation,
  Element,
  GraphName,
  GraphOperation,
  Load,
  Modify,
  QuadPattern,
  Update,
} from './syntax.ts';
import { iri, type Parser, prologue, variableOrIri } from './terms.ts';
import type { Parsing } from './tokens.ts';
import { Block, fitsRdf, triplesBlock } from './triples.ts';

type Operation = Update['operations'][number];

/** Update ::= Prologue ( Update1 ( ';' Update )? )?, from after the first prologue to the end of the text. */
export function* update(parser: Parser): Parsing<Update> {
  const operations: Operation[] = [];
  const labelOwners = new Map<string, Block>();
  while (!parser.is('end')) {
    const parsed = graphOperation(parser) ?? (yield* quadOperation(parser, labelOwners));
    if (!parsed) throw noOperation(parser, operations.length === 0);
    operations.push(parsed);
    if (parser.accept(';')) yield* prologue(parser);
    else if (!parser.is('end'))
      throw parser.unexpected('";" or the end of the update', adviceAfter(parser, parsed));
    if (parser.isDue) yield;
  }
  return { form: 'update', operations };
}

function noOperation(parser: Parser, isFirst: boolean): Error {
  if (!isFirst)
    return parser.unexpected('an operation, such as INSERT or DELETE', isAtQuery(parser) ? NOT_BOTH : '');
  return parser.unexpected(
    'SELECT, ASK, CONSTRUCT, DESCRIBE, or an update such as INSERT',
    parser.is('.') && parser.previousEnd > 0 ? ' PREFIX and BASE have no dot after them.' : '',
  );
}

function adviceAfter(parser: Parser, { kind }: Operation): string {
  if (isAtQuery(parser)) return NOT_BOTH;
  if (parser.is('}')) return ' There is a closing brace too many.';
  if (parser.is('WHERE') && (kind === 'insertData' || kind === 'deleteData'))
    return ' With WHERE, leave out DATA.';
  if (parser.is('LIMIT') || parser.is('ORDER')) return ' In an update, only a sub-select can have it.';
  return '';
}

/** Load | Clear | Drop | Create | Add | Move | Copy, if one is next. */
function graphOperation(parser: Parser): GraphOperation | Load | undefined {
  const { kind } = parser;
  switch (kind) {
    case 'LOAD': {
      const isSilent = silence(parser);
      const source = iri(parser);
      return {
        kind: 'load',
        source,
        target: parser.accept('INTO') ? graphRef(parser) : defaultGraph,
        isSilent,
      };
    }
    case 'CLEAR':
    case 'DROP':
      silence(parser);
      return { kind: 'clear', graphs: graphRefAll(parser) };
    case 'CREATE':
      return { kind: 'create', isSilent: silence(parser), graph: graphRef(parser) };
    case 'ADD':
    case 'MOVE':
    case 'COPY': {
      const isSilent = silence(parser);
      const source = graphOrDefault(parser);
      parser.expect('TO');
      return {
        kind: kind.toLowerCase() as Lowercase<typeof kind>,
        source,
        target: graphOrDefault(parser),
        isSilent,
      };
    }
    default:
      return undefined;
  }
}

/** The operation's keyword, and 'SILENT'? */
function silence(parser: Parser): boolean {
  parser.advance();
  return parser.accept('SILENT');
}

/** GraphRef ::= 'GRAPH' iri */
function graphRef(parser: Parser, expected = 'GRAPH'): IriValue {
  parser.expect('GRAPH', expected);
  return iri(parser);
}

/** GraphRefAll ::= GraphRef | 'DEFAULT' | 'NAMED' | 'ALL' */
function graphRefAll(parser: Parser): GraphName | 'named' | 'all' {
  if (parser.accept('DEFAULT')) return defaultGraph;
  if (parser.accept('NAMED')) return 'named';
  return parser.accept('ALL') ? 'all' : graphRef(parser, 'GRAPH, DEFAULT, NAMED or ALL');
}

/** GraphOrDefault ::= 'DEFAULT' | 'GRAPH'? iri */
function graphOrDefault(parser: Parser): GraphName {
  if (parser.accept('DEFAULT')) return defaultGraph;
  return parser.accept('GRAPH') ? iri(parser) : iri(parser, 'DEFAULT or the IRI of a graph');
}

/** InsertData | DeleteData | DeleteWhere | Modify, if one is next. */
function* quadOperation(parser: Parser, labelOwners: Map<string, Block>): Parsing<Operation | undefined> {
  const within = parser.accept('WITH') ? iri(parser) : undefined;
  const { kind } = parser;
  if (kind !== 'INSERT' && kind !== 'DELETE') {
    if (within) throw parser.unexpected('DELETE or INSERT');
    return undefined;
  }
  parser.advance();
  if (!within && parser.accept('DATA')) {
    return yield* data(
      kind === 'INSERT' ? new Block(parser, 'insertData', labelOwners) : new Block(parser, 'deleteData'),
    );
  }
  if (!within && kind === 'DELETE' && parser.accept('WHERE')) return yield* deleteWhere(parser);
  if (parser.is('{')) return yield* modify(parser, kind, within);
  if (within) throw parser.unexpected('"{"', ' WITH goes only with a template and its WHERE.');
  const namesGraph = parser.is('INTO') || parser.is('FROM') || parser.is('GRAPH');
  throw parser.unexpected(
    kind === 'INSERT' ? 'DATA or "{"' : 'DATA, WHERE or "{"',
    namesGraph ? ' Name a graph within the braces, as GRAPH <…> { … }.' : '',
  );
}

/** InsertData ::= 'INSERT' 'DATA' QuadData, and DeleteData likewise. */
function* data(block: Block): Parsing<DataOperation> {
  yield* quads(block);
  const { role, triples, hasBlankNodes, misfit } = block;
  const fitting = misfit ? triples.filter(fitsRdf) : triples;
  return { kind: role as DataOperation['kind'], quads: fitting as Quad[], hasBlankNodes, misfit };
}

/** DeleteWhere ::= 'DELETE' 'WHERE' QuadPattern */
function* deleteWhere(parser: Parser): Parsing<Modify> {
  const block = new Block(parser, 'deleteTemplate');
  const where: Element[] = [];
  yield* quads(block, where);
  const deletes = block.triples as QuadPattern[];
  const dataset = { default: [], named: [] };
  return { kind: 'modify', within: undefined, deletes, inserts: [], where, dataset, base: parser.base };
}

/**
 * Modify ::= ( 'WITH' iri )? ( DeleteClause InsertClause? | InsertClause ) UsingClause* 'WHERE' GroupGraphPattern,
 * from after the keyword of its first clause.
 */
function* modify(parser: Parser, first: 'DELETE' | 'INSERT', within: IriValue | undefined): Parsing<Modify> {
  const deleted = new Block(parser, 'deleteTemplate');
  const inserted = new Block(parser, 'template');
  if (first === 'DELETE') yield* quads(deleted);
  if (first === 'INSERT' || parser.accept('INSERT')) yield* quads(inserted);
  const dataset = yield* datasetClauses(parser, 'USING');
  if (!parser.accept('WHERE')) throw parser.unexpected('WHERE', adviceBeforeWhere(parser, first));
  const where = yield* group(parser);
  const deletes = deleted.triples as QuadPattern[];
  const inserts = inserted.triples as QuadPattern[];
  return { kind: 'modify', within, deletes, inserts, where, dataset, base: parser.base };
}

function adviceBeforeWhere(parser: Parser, first: 'DELETE' | 'INSERT'): string {
  if (parser.is('end') || parser.is(';'))
    return ` With no pattern to match, write ${first} DATA${first === 'DELETE' ? ', or with variables DELETE WHERE' : ''}.`;
  if (parser.is('DELETE')) return ' DELETE goes before INSERT.';
  return parser.is('FROM') ? ' An update has USING in place of FROM.' : '';
}

/**
 * '{' TriplesTemplate? ( 'GRAPH' VarOrIri '{' TriplesTemplate? '}' '.'? TriplesTemplate? )* '}'
 *
 * `pattern` is given the same quads as a pattern to match.
 */
function* quads(block: Block, pattern?: Element[]): Parsing<void> {
  const { parser, triples } = block;
  const since = (from: number): Element[] => {
    const added = triples
      .slice(from)
      .map(({ subject, predicate, object }) => ({ subject, predicate, object }));
    return added.length > 0 ? [{ kind: 'triples', triples: added }] : [];
  };
  const openedAt = parser.expect('{');
  for (;;) {
    let from = triples.length;
    block.graph = block.isData ? defaultGraph : undefined;
    yield* triplesBlock(block);
    pattern?.push(...since(from));
    if (!parser.accept('GRAPH')) break;
    const name = parser.is('variable') ? block.variable() : variableOrIri(parser);
    const graphOpenedAt = parser.expect('{');
    from = triples.length;
    block.graph = name;
    yield* triplesBlock(block);
    pattern?.push({ kind: 'graph', name, group: since(from) });
    parser.close('}', graphOpenedAt, 'a triple or "}"');
    parser.accept('.');
    if (parser.isDue) yield;
  }
  if (parser.accept('}')) return;
  const advice = pattern ? ' For more than triples, write DELETE { … } WHERE { … }.' : '';
  throw parser.unexpected('a triple, GRAPH or "}"', parser.noteOnOpen(openedAt) || advice);
}
