/**
 * SPARQL text to its syntax tree, by recursive descent with one token of lookahead. The grammar is that of
 * SPARQL 1.2, with `LATERAL` (SEP-0006) and `ADJUST` (SEP-0002). The rules about the scope of variables,
 * aggregates and blank nodes in patterns are the translator's.
 */
import type { Pacer } from '../../pacer.ts';
import { group } from './patterns.ts';
import { isAtQuery, query } from './queries.ts';
import type { Syntax } from './syntax.ts';
import { type ParseOptions, Parser, prologue } from './terms.ts';
import type { Parsing } from './tokens.ts';
import { update } from './updates.ts';

/** QueryUnit | UpdateUnit */
function* unit(parser: Parser): Parsing<Syntax> {
  yield* prologue(parser);
  return isAtQuery(parser) ? yield* query(parser) : yield* update(parser);
}

/**
 * Parses a query or an update. A text with neither is an update with no operations.
 *
 * @throws `SYNTAX` or `LIMIT`, with `line` and `column`, and what the pacer throws.
 */
export async function parse(parser: Parser, pacer: Pacer): Promise<Syntax> {
  return parser.run(unit(parser), pacer);
}

/** @throws `INVALID_VALUE` for a `base` that is not an IRI. */
export function parserOf(text: string, options: ParseOptions): Parser {
  return new Parser(text, options, group);
}
