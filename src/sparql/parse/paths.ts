/** Property paths. Each production can be given the IRI that starts it, if that has been taken already. */
import type { IriValue } from '../../value/value.ts';
import type { Path } from './syntax.ts';
import { type Parser, property } from './terms.ts';
import { nested, type Parsing } from './tokens.ts';

export function isAtPathStart({ kind }: Parser): boolean {
  return kind === '^' || kind === '!' || kind === '(';
}

/** Whether the token makes a path of the IRI before it. */
export function isAtPathOperator({ kind }: Parser): boolean {
  return kind === '/' || kind === '|' || kind === '*' || kind === '+' || kind === '?';
}

/** Path ::= PathSequence ( '|' PathSequence )* */
export function* path(parser: Parser, start?: IriValue): Parsing<Path> {
  const paths = [yield* sequence(parser, start)];
  while (parser.accept('|')) paths.push(yield* sequence(parser));
  return paths.length === 1 ? paths[0] : { kind: 'alternative', paths };
}

/** PathSequence ::= PathEltOrInverse ( '/' PathEltOrInverse )* */
function* sequence(parser: Parser, start?: IriValue): Parsing<Path> {
  const paths = [yield* step(parser, start)];
  while (parser.accept('/')) paths.push(yield* step(parser));
  return paths.length === 1 ? paths[0] : { kind: 'sequence', paths };
}

/** PathEltOrInverse ::= '^'? ( iri | 'a' | '!' PathNegatedPropertySet | '(' Path ')' ) ( '?' | '*' | '+' )? */
function* step(parser: Parser, start?: IriValue): Parsing<Path> {
  if (parser.isDue) yield;
  const isInverse = !start && parser.accept('^');
  let primary: Path;
  if (start) primary = start;
  else if (parser.accept('!')) primary = yield* negatedSet(parser);
  else if (parser.is('(')) primary = yield* nested(bracketedPath(parser));
  else if (parser.is('variable')) throw parser.unexpected('an IRI', ' A path may not hold a variable.');
  else primary = property(parser, 'an IRI or a path');
  const times = parser.kind;
  if (times === '?' || times === '*' || times === '+') {
    parser.advance();
    primary = { kind: 'repeated', path: primary, times };
  }
  return isInverse ? { kind: 'inverse', path: primary } : primary;
}

/** '(' Path ')' */
function* bracketedPath(parser: Parser): Parsing<Path> {
  const openedAt = parser.advance();
  const inner = yield* path(parser);
  parser.close(')', openedAt);
  return inner;
}

/**
 * PathNegatedPropertySet ::= PathOneInPropertySet | '(' ( PathOneInPropertySet ( '|' PathOneInPropertySet )* )? ')'
 * PathOneInPropertySet ::= '^'? ( iri | 'a' )
 */
function* negatedSet(parser: Parser): Parsing<Path> {
  const forward: IriValue[] = [];
  const backward: IriValue[] = [];
  const openedAt = parser.start;
  const isBracketed = parser.accept('(');
  if (!isBracketed || !parser.is(')')) {
    do {
      (parser.accept('^') ? backward : forward).push(property(parser, 'an IRI'));
      if (parser.isDue) yield;
    } while (isBracketed && parser.accept('|'));
  }
  if (isBracketed) parser.close(')', openedAt, '"|" or ")"');
  return { kind: 'negated', forward, backward };
}
