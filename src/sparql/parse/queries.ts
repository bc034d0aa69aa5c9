/** The four forms of query. */
import type { IriValue } from '../../value/value.ts';
import { datasetClauses, selectClause, solutions, whereClause } from './patterns.ts';
import type { Group, QuadPattern, Query, Var } from './syntax.ts';
import { isAtIri, type Parser, variableOrIri } from './terms.ts';
import type { Parsing } from './tokens.ts';
import { Block, triplesBlock } from './triples.ts';

export const NOT_BOTH = ' A query and an update cannot share a text.';

export function isAtQuery({ kind }: Parser): boolean {
  return kind === 'SELECT' || kind === 'ASK' || kind === 'CONSTRUCT' || kind === 'DESCRIBE';
}

/** Query ::= ( SelectQuery | ConstructQuery | DescribeQuery | AskQuery ) ValuesClause, to the end of the text. */
export function* query(parser: Parser): Parsing<Query> {
  let parsed: Query;
  if (parser.is('SELECT')) parsed = yield* selectQuery(parser);
  else if (parser.accept('CONSTRUCT')) parsed = yield* constructQuery(parser);
  else if (parser.accept('DESCRIBE')) parsed = yield* describeQuery(parser);
  else parsed = yield* askQuery(parser);
  if (!parser.is('end')) throw parser.unexpected('the end of the query', adviceAfterQuery(parser));
  return parsed;
}

function adviceAfterQuery(parser: Parser): string {
  // biome-ignore format: a table
  switch (parser.kind) {
    case '}':
      return ' There is a closing brace too many.';
    case ',':
      return ' GROUP BY and ORDER BY have no commas.';
    case ';': case '.':
      return ' A text holds one query, with nothing to end it.';
    case 'GROUP': case 'HAVING': case 'ORDER': case 'LIMIT': case 'OFFSET':
      return ' The order is GROUP BY, HAVING, ORDER BY, LIMIT and OFFSET, VALUES, each at most once.';
    case 'FILTER': case 'OPTIONAL': case 'BIND': case 'MINUS': case 'UNION': case 'GRAPH': case 'SERVICE':
      return ' It belongs within the braces of WHERE.';
    case 'INSERT': case 'DELETE':
      return NOT_BOTH;
    case 'FROM':
      return ' It belongs before WHERE.';
    case '=': case '!=': case '<': case '>': case '<=': case '>=': case '&&': case '||': case 'AS':
      return ' Put the whole expression in parentheses.';
    default:
      return isAtQuery(parser) ? ' A text holds one query.' : '';
  }
}

/** SelectQuery ::= SelectClause DatasetClause* WhereClause SolutionModifier */
function* selectQuery(parser: Parser): Parsing<Query> {
  const { modifier, projection, at } = yield* selectClause(parser);
  const dataset = yield* datasetClauses(parser, 'FROM');
  const rest = yield* solutions(parser, yield* whereClause(parser));
  return { form: 'select', modifier, projection, at, dataset, base: parser.base, ...rest };
}

/** AskQuery ::= 'ASK' DatasetClause* WhereClause SolutionModifier */
function* askQuery(parser: Parser): Parsing<Query> {
  parser.advance();
  const dataset = yield* datasetClauses(parser, 'FROM');
  return {
    form: 'ask',
    dataset,
    base: parser.base,
    ...(yield* solutions(parser, yield* whereClause(parser))),
  };
}

/**
 * ConstructQuery ::= 'CONSTRUCT' ( ConstructTemplate DatasetClause* WhereClause
 *   | DatasetClause* 'WHERE' ConstructTemplate ) SolutionModifier
 */
function* constructQuery(parser: Parser): Parsing<Query> {
  let template = parser.is('{')
    ? yield* constructTemplate(parser, ' A template holds only triples.')
    : undefined;
  const dataset = yield* datasetClauses(parser, 'FROM');
  let where: Group;
  if (template) where = yield* whereClause(parser);
  else {
    parser.expect('WHERE', 'a template in braces, or WHERE');
    template = yield* constructTemplate(parser, ' For more than triples, write CONSTRUCT { … } WHERE { … }.');
    where = template.length > 0 ? [{ kind: 'triples', triples: template }] : [];
  }
  return { form: 'construct', template, dataset, base: parser.base, ...(yield* solutions(parser, where)) };
}

/** ConstructTemplate ::= '{' TriplesTemplate? '}' */
function* constructTemplate(parser: Parser, advice: string): Parsing<QuadPattern[]> {
  const openedAt = parser.expect('{');
  const block = new Block(parser, 'template');
  yield* triplesBlock(block);
  if (!parser.accept('}')) throw parser.unexpected('a triple or "}"', parser.noteOnOpen(openedAt) || advice);
  return block.triples as QuadPattern[];
}

/** DescribeQuery ::= 'DESCRIBE' ( VarOrIri+ | '*' ) DatasetClause* WhereClause? SolutionModifier */
function* describeQuery(parser: Parser): Parsing<Query> {
  const resources: '*' | (IriValue | Var)[] = parser.accept('*') ? '*' : [variableOrIri(parser)];
  while (resources !== '*' && (parser.is('variable') || isAtIri(parser))) {
    resources.push(variableOrIri(parser));
    if (parser.isDue) yield;
  }
  const dataset = yield* datasetClauses(parser, 'FROM');
  const where = parser.is('WHERE') || parser.is('{') ? yield* whereClause(parser) : [];
  return { form: 'describe', resources, dataset, base: parser.base, ...(yield* solutions(parser, where)) };
}
