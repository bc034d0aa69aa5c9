/** Graph patterns, and `SELECT` with its modifiers, since each can hold the other. */
import type { IriValue } from '../../value/value.ts';
import { bracketed, constraint, expression, isAtBuiltIn, isAtConstraint } from './expressions.ts';
import { inlineData } from './inline-data.ts';
import type { DatasetClauses, Element, Expression, Filter, Group, Select, Solutions, Var } from './syntax.ts';
import { iri, isAtIri, type Parser, variable, variableOrIri } from './terms.ts';
import { nested, type Parsing } from './tokens.ts';
import { Block, isAtTriples, triplesBlock } from './triples.ts';

/**
 * GroupGraphPattern ::= '{' ( SubSelect | GroupGraphPatternSub ) '}'
 * GroupGraphPatternSub ::= TriplesBlock? ( GraphPatternNotTriples '.'? TriplesBlock? )*
 *
 * The caller counts the level, so that a sub-select and its `WHERE`, or `EXISTS` and its braces, are one.
 * Only a sub-select that is the whole pattern of another has to count itself.
 */
export function* group(parser: Parser, isOfSubSelect = false): Parsing<Group> {
  const openedAt = parser.expect('{');
  if (parser.is('SELECT')) {
    const select = yield* isOfSubSelect ? nested(subSelect(parser)) : subSelect(parser);
    parser.close('}', openedAt);
    return [{ kind: 'select', select }];
  }
  const elements: Element[] = [];
  for (;;) {
    if (isAtTriples(parser)) {
      const block = new Block(parser, 'pattern');
      yield* triplesBlock(block);
      elements.push({ kind: 'triples', triples: block.triples });
    }
    if (parser.accept('}')) return elements;
    elements.push(yield* notTriples(parser, openedAt));
    parser.accept('.');
    if (parser.isDue) yield;
  }
}

/** GraphPatternNotTriples, with `'LATERAL' GroupGraphPattern` of SEP-0006. */
function* notTriples(parser: Parser, openedAt: number): Parsing<Element> {
  const { kind, start: at } = parser;
  switch (kind) {
    case '{':
      return yield* groupOrUnion(parser);
    case 'OPTIONAL':
    case 'MINUS':
    case 'LATERAL':
      parser.advance();
      return { kind: kind.toLowerCase() as Lowercase<typeof kind>, group: yield* nested(group(parser)) };
    case 'GRAPH':
      parser.advance();
      return { kind: 'graph', name: variableOrIri(parser), group: yield* nested(group(parser)) };
    case 'SERVICE': {
      parser.advance();
      const isSilent = parser.accept('SILENT');
      return { kind: 'service', name: variableOrIri(parser), isSilent, group: yield* nested(group(parser)) };
    }
    case 'FILTER':
      parser.advance();
      return { kind: 'filter', condition: yield* constraint(parser), at };
    case 'BIND':
      parser.advance();
      return { kind: 'bind', ...(yield* assignment(parser)) };
    case 'VALUES':
      return yield* inlineData(parser);
    default:
      throw parser.unexpected('a triple, a keyword such as FILTER, or "}"', adviceInGroup(parser, openedAt));
  }
}

function adviceInGroup(parser: Parser, openedAt: number): string {
  switch (parser.kind) {
    case 'SELECT':
      return ' A sub-select needs braces of its own.';
    case 'UNION':
      return ' UNION stands between two patterns in braces.';
    case 'NOT':
    case 'EXISTS':
      return ' Write FILTER before it.';
    case '&&':
    case '||':
    case '=':
    case '!=':
    case '<':
    case '>':
    case '<=':
    case '>=':
      return ' A condition stands whole within FILTER ( … ).';
    case '.':
      return ' There is a dot too many.';
    case '/':
      return parser.previousEnd === parser.start ? ' In a prefixed name, write / as \\/.' : '';
    default:
      return parser.noteOnOpen(openedAt);
  }
}

/** GroupOrUnionGraphPattern ::= GroupGraphPattern ( 'UNION' GroupGraphPattern )* */
function* groupOrUnion(parser: Parser): Parsing<Element> {
  const groups: Group[] = [];
  do groups.push(yield* nested(group(parser)));
  while (parser.accept('UNION'));
  return groups.length === 1 ? { kind: 'group', group: groups[0] } : { kind: 'union', groups };
}

/** '(' Expression 'AS' Var ')' */
function* assignment(parser: Parser): Parsing<{ value: Expression; target: Var }> {
  const openedAt = parser.expect('(');
  const value = yield* expression(parser);
  if (!parser.accept('AS')) {
    const isBare = parser.is(')') && value.kind === 'variable';
    throw parser.unexpected(
      'an operator, or AS and a variable',
      isBare ? ' A variable alone takes no parentheses.' : '',
    );
  }
  const target = variable(parser);
  parser.close(')', openedAt);
  return { value, target };
}

/** SubSelect ::= SelectClause WhereClause SolutionModifier ValuesClause */
function* subSelect(parser: Parser): Parsing<Select> {
  const clause = yield* selectClause(parser);
  return { ...clause, ...(yield* solutions(parser, yield* whereClause(parser, true))) };
}

const IN_PARENTHESES = ' Write an expression in parentheses, as (… AS ?name).';

/** SelectClause ::= 'SELECT' ( 'DISTINCT' | 'REDUCED' )? ( ( Var | '(' Expression 'AS' Var ')' )+ | '*' ) */
export function* selectClause(parser: Parser): Parsing<Pick<Select, 'modifier' | 'projection' | 'at'>> {
  parser.advance();
  let modifier: Select['modifier'];
  if (parser.accept('DISTINCT')) modifier = 'distinct';
  else if (parser.accept('REDUCED')) modifier = 'reduced';
  const at = parser.start;
  if (parser.accept('*')) return { modifier, projection: '*', at };
  const projection: { target: Var; value?: Expression }[] = [];
  for (;;) {
    if (parser.is('variable')) projection.push({ target: variable(parser) });
    else if (parser.is('(')) projection.push(yield* assignment(parser));
    else break;
    if (parser.isDue) yield;
  }
  if (projection.length > 0 && (parser.is('WHERE') || parser.is('{') || parser.is('FROM')))
    return { modifier, projection, at };
  const expected = projection.length > 0 ? 'a variable, "(" or WHERE' : 'a variable, "(" or "*"';
  if (parser.is(',')) throw parser.unexpected(expected, ' Variables have no commas between them.');
  const isBare =
    isAtBuiltIn(parser) || isAtIri(parser) || ['AS', '+', '-', '/', 'string'].includes(parser.kind);
  throw parser.unexpected(expected, isBare ? IN_PARENTHESES : '');
}

/** DatasetClause* or UsingClause*: ( keyword 'NAMED'? iri )* */
export function* datasetClauses(parser: Parser, keyword: 'FROM' | 'USING'): Parsing<DatasetClauses> {
  const dataset: Record<keyof DatasetClauses, IriValue[]> = { default: [], named: [] };
  while (parser.accept(keyword)) {
    dataset[parser.accept('NAMED') ? 'named' : 'default'].push(iri(parser));
    if (parser.isDue) yield;
  }
  return dataset;
}

/** WhereClause ::= 'WHERE'? GroupGraphPattern */
export function whereClause(parser: Parser, isOfSubSelect = false): Parsing<Group> {
  if (!parser.accept('WHERE') && !parser.is('{')) throw parser.unexpected('WHERE or "{"');
  return group(parser, isOfSubSelect);
}

/** SolutionModifier ValuesClause: GroupClause? HavingClause? OrderClause? LimitOffsetClauses? InlineData? */
export function* solutions(parser: Parser, where: Group): Parsing<Solutions> {
  const groupBy = parser.accept('GROUP') ? yield* groupClause(parser) : [];
  const having = parser.accept('HAVING') ? yield* havingClause(parser) : [];
  const orderBy = parser.accept('ORDER') ? yield* orderClause(parser) : [];
  const earlyOffset = count(parser, 'OFFSET');
  const limit = count(parser, 'LIMIT') ?? Infinity;
  const offset = earlyOffset ?? count(parser, 'OFFSET') ?? 0;
  const values = parser.is('VALUES') ? yield* inlineData(parser) : undefined;
  return { where, groupBy, having, orderBy, offset, limit, values };
}

/**
 * GroupClause ::= 'GROUP' 'BY' GroupCondition+
 * GroupCondition ::= BuiltInCall | FunctionCall | '(' Expression ( 'AS' Var )? ')' | Var
 */
function* groupClause(parser: Parser): Parsing<Solutions['groupBy']> {
  parser.expect('BY');
  const conditions: Solutions['groupBy'][number][] = [];
  do {
    if (parser.is('variable')) conditions.push({ value: variable(parser) });
    else if (parser.is('(')) {
      const openedAt = parser.advance();
      const value = yield* expression(parser);
      conditions.push(parser.accept('AS') ? { value, target: variable(parser) } : { value });
      parser.close(')', openedAt);
    } else if (isAtConstraint(parser)) conditions.push({ value: yield* constraint(parser) });
    else throw parser.unexpected('a variable or an expression to group by');
    if (parser.isDue) yield;
  } while (parser.is('variable') || isAtConstraint(parser));
  return conditions;
}

/** HavingClause ::= 'HAVING' Constraint+ */
function* havingClause(parser: Parser): Parsing<Filter[]> {
  const filters: Filter[] = [];
  do {
    const at = parser.start;
    filters.push({ kind: 'filter', condition: yield* constraint(parser), at });
  } while (isAtConstraint(parser));
  return filters;
}

function isAtOrderCondition(parser: Parser): boolean {
  return parser.is('variable') || parser.is('ASC') || parser.is('DESC') || isAtConstraint(parser);
}

/**
 * OrderClause ::= 'ORDER' 'BY' OrderCondition+
 * OrderCondition ::= ( 'ASC' | 'DESC' ) BrackettedExpression | Constraint | Var
 */
function* orderClause(parser: Parser): Parsing<Solutions['orderBy']> {
  parser.expect('BY');
  if (!isAtOrderCondition(parser)) throw parser.unexpected('a variable or an expression to order by');
  const conditions: Solutions['orderBy'][number][] = [];
  while (isAtOrderCondition(parser)) {
    const isDescending = parser.is('DESC');
    if (parser.accept('ASC') || parser.accept('DESC')) {
      if (!parser.is('(')) throw parser.unexpected('"("', ` Write ${isDescending ? 'DESC' : 'ASC'}(?name).`);
      conditions.push({ value: yield* bracketed(parser), isDescending });
    } else {
      const value = parser.is('variable') ? variable(parser) : yield* constraint(parser);
      conditions.push({ value, isDescending });
    }
    if (parser.isDue) yield;
  }
  return conditions;
}

/** ( keyword INTEGER )? */
function count(parser: Parser, keyword: 'LIMIT' | 'OFFSET'): number | undefined {
  if (!parser.accept(keyword)) return undefined;
  const digits = parser.spelling();
  if (!parser.is('integer') || digits[0] === '+' || digits[0] === '-')
    throw parser.unexpected('a whole number without a sign');
  parser.advance();
  return Math.min(Number(digits), Number.MAX_SAFE_INTEGER);
}
