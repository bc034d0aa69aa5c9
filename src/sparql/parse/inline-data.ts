/** `VALUES`. */
import { excerpt } from '../../errors.ts';
import type { Value } from '../../value/value.ts';
import type { InlineData, Var } from './syntax.ts';
import { constant, iri, type Parser, property, variable } from './terms.ts';
import { nested, type Parsing } from './tokens.ts';
import { tripleTermOf } from './triples.ts';

type Row = (Value | undefined)[];

/**
 * InlineData ::= 'VALUES' ( InlineDataOneVar | InlineDataFull )
 * InlineDataOneVar ::= Var '{' DataBlockValue* '}'
 * InlineDataFull ::= '(' Var* ')' '{' ( '(' DataBlockValue* ')' )* '}'
 */
export function* inlineData(parser: Parser): Parsing<InlineData> {
  const at = parser.advance();
  const isBare = parser.is('variable');
  const variables = isBare ? [variable(parser)] : yield* columns(parser);
  const openedAt = parser.expect('{');
  const rows: Row[] = [];
  while (!parser.accept('}')) {
    if (isBare) {
      const isUndefined = parser.accept('UNDEF');
      rows.push([
        isUndefined ? undefined : (constant(parser) ?? (yield* tripleTerm(parser, '"}"', openedAt))),
      ]);
    } else if (parser.is('(')) rows.push(yield* row(parser, variables.length));
    else throw parser.unexpected('a row in parentheses, or "}"', parser.noteOnOpen(openedAt));
    if (parser.isDue) yield;
  }
  return { kind: 'values', variables, rows, at };
}

/** '(' Var* ')' */
function* columns(parser: Parser): Parsing<Var[]> {
  const openedAt = parser.expect('(', 'a variable, or variables in parentheses');
  const variables: Var[] = [];
  const names = new Set<string>();
  while (parser.is('variable')) {
    const column = variable(parser);
    if (names.has(column.name)) throw parser.fault(column.at, `VALUES lists ?${excerpt(column.name)} twice.`);
    names.add(column.name);
    variables.push(column);
    if (parser.isDue) yield;
  }
  parser.close(')', openedAt, 'a variable or ")"');
  return variables;
}

/** '(' DataBlockValue* ')' */
function* row(parser: Parser, width: number): Parsing<Row> {
  const openedAt = parser.advance();
  // An array that grows would take several times the room.
  const cells: Row = new Array(width);
  let count = 0;
  while (!parser.accept(')')) {
    const at = parser.start;
    const isUndefined = parser.accept('UNDEF');
    const cell = isUndefined ? undefined : (constant(parser) ?? (yield* tripleTerm(parser, '")"', openedAt)));
    if (count === width) throw parser.fault(at, 'A row of VALUES has too many values.');
    cells[count++] = cell;
    if (parser.isDue) yield;
  }
  if (count < width)
    throw parser.fault(openedAt, 'A row of VALUES has too few values. Write UNDEF where there is none.');
  return cells;
}

/** The last thing that a cell can be. Anything else is a fault within the bracket at `openedAt`. */
function tripleTerm(parser: Parser, closer: string, openedAt: number): Parsing<Value> {
  if (parser.is('<<(')) return nested(tripleTermData(parser));
  const advice = parser.is(',') ? ' Values have no commas between them.' : parser.noteOnOpen(openedAt);
  throw parser.unexpected(`an IRI, a literal, UNDEF or ${closer}`, advice);
}

/** TripleTermData ::= '<<(' iri ( iri | 'a' ) ( iri | a literal | TripleTermData ) ')>>' */
function* tripleTermData(parser: Parser): Parsing<Value> {
  const at = parser.advance();
  const subject = iri(parser);
  const predicate = property(parser, 'an IRI');
  const object = parser.is('<<(') ? yield* nested(tripleTermData(parser)) : constant(parser);
  if (!object) throw parser.unexpected('an IRI, a literal or a triple term');
  parser.close(')>>', at);
  return tripleTermOf(parser, { subject, predicate, object }, at) as Value;
}
