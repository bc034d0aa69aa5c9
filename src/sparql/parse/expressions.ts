/** Expressions, from the operator that binds least to the calls. */
import type { IriValue } from '../../value/value.ts';
import { ON_BARE_WORD } from './faults.ts';
import { ARGUMENT_COUNTS, type FunctionKeyword, isAggregateKeyword, isFunctionKeyword } from './keywords.ts';
import type { Aggregate, Call, Exists, Expression } from './syntax.ts';
import { constant, iri, isAtIri, type Parser, property, quoted, variable, variableOrIri } from './terms.ts';
import { nested, type Parsing } from './tokens.ts';

function call(name: string, args: readonly Expression[], at: number): Call {
  return { kind: 'call', name, args, at };
}

/**
 * Expression ::= ConditionalAndExpression ( '||' ConditionalAndExpression )*
 * ConditionalAndExpression ::= RelationalExpression ( '&&' RelationalExpression )*
 */
export function* expression(parser: Parser): Parsing<Expression> {
  const alternatives: Expression[] = [];
  let firstSignAt: number | undefined;
  do {
    let alternative = yield* relational(parser);
    if (parser.is('&&')) {
      const conditions = [alternative];
      alternative = call('&&', conditions, parser.start);
      while (parser.accept('&&')) conditions.push(yield* relational(parser));
    }
    alternatives.push(alternative);
    firstSignAt ??= parser.start;
  } while (parser.accept('||'));
  return alternatives.length === 1 ? alternatives[0] : call('||', alternatives, firstSignAt);
}

/** RelationalExpression ::= Additive ( ( '=' | '!=' | '<' | '>' | '<=' | '>=' ) Additive | 'NOT'? 'IN' ExpressionList )? */
function* relational(parser: Parser): Parsing<Expression> {
  const left = yield* additive(parser);
  const { kind, start: at } = parser;
  switch (kind) {
    case '=':
    case '!=':
    case '<':
    case '>':
    case '<=':
    case '>=':
      parser.advance();
      return call(kind, [left, yield* additive(parser)], at);
    case 'IN':
    case 'NOT':
      parser.accept('NOT');
      parser.expect('IN');
      return call(kind === 'IN' ? 'in' : 'notin', yield* nested(expressionList(parser, [left])), at);
    default:
      return left;
  }
}

/** Takes a `+` or a `-`, also from the front of a number, as in `?a -1`. */
function additiveSign(parser: Parser): string | undefined {
  const sign = parser.text[parser.start];
  if (sign !== '+' && sign !== '-') return undefined;
  if (parser.is(sign)) parser.advance();
  else parser.start++;
  return sign;
}

/** AdditiveExpression ::= MultiplicativeExpression ( ( '+' | '-' ) MultiplicativeExpression )* */
function* additive(parser: Parser): Parsing<Expression> {
  let left = yield* multiplicative(parser);
  for (;;) {
    const at = parser.start;
    const sign = additiveSign(parser);
    if (!sign) return left;
    left = call(sign, [left, yield* multiplicative(parser)], at);
  }
}

/** MultiplicativeExpression ::= UnaryExpression ( ( '*' | '/' ) UnaryExpression )* */
function* multiplicative(parser: Parser): Parsing<Expression> {
  let left = yield* unary(parser);
  while (parser.is('*') || parser.is('/')) {
    const sign = parser.kind;
    const at = parser.advance();
    left = call(sign, [left, yield* unary(parser)], at);
  }
  return left;
}

/** UnaryExpression ::= '!' UnaryExpression | ( '+' | '-' )? PrimaryExpression */
function unary(parser: Parser): Parsing<Expression> {
  return parser.is('!') || parser.is('+') || parser.is('-') ? prefixed(parser) : primary(parser);
}

function* prefixed(parser: Parser): Parsing<Expression> {
  const sign = parser.kind;
  const at = parser.advance();
  if (sign !== '!') return call(sign === '+' ? 'uplus' : 'uminus', [yield* primary(parser)], at);
  return call('!', [yield* parser.is('!') ? nested(prefixed(parser)) : unary(parser)], at);
}

/** PrimaryExpression ::= BrackettedExpression | BuiltInCall | iriOrFunction | a literal | Var | ExprTripleTerm */
function* primary(parser: Parser): Parsing<Expression> {
  if (parser.isDue) yield;
  if (parser.is('variable')) return variable(parser);
  const at = parser.start;
  const value = constant(parser);
  if (value)
    return value.kind === 'iri' && parser.is('(') ? yield* nested(argList(parser, value, at)) : value;
  if (parser.is('(')) return yield* nested(bracketed(parser));
  if (parser.is('<<(')) return yield* nested(tripleTerm(parser));
  if (isAtBuiltIn(parser)) return yield* nested(builtInCall(parser));
  throw parser.unexpected('an expression', adviceOnOperand(parser));
}

function adviceOnOperand(parser: Parser): string {
  switch (parser.kind) {
    case 'blankLabel':
    case '[':
      return ' A blank node may not stand in an expression.';
    case '<<':
      return ' A triple term is written <<( … )>>.';
    case 'word':
      return parser.text[parser.end] === '(' ? ' SPARQL has no function of that name.' : ON_BARE_WORD;
    default:
      return '';
  }
}

/** BrackettedExpression ::= '(' Expression ')' */
export function* bracketed(parser: Parser): Parsing<Expression> {
  const openedAt = parser.expect('(');
  const inner = yield* expression(parser);
  parser.close(')', openedAt, 'an operator or ")"');
  return inner;
}

/** ExprTripleTerm ::= '<<(' ( iri | Var ) Verb ( iri | a literal | Var | ExprTripleTerm ) ')>>' */
function* tripleTerm(parser: Parser): Parsing<Call> {
  const at = parser.advance();
  const subject = variableOrIri(parser);
  const predicate = parser.is('variable') ? variable(parser) : property(parser);
  let object: Expression | undefined;
  if (parser.is('<<(')) object = yield* nested(tripleTerm(parser));
  else object = parser.is('variable') ? variable(parser) : constant(parser);
  if (!object) throw parser.unexpected('the object of a triple term', adviceOnOperand(parser));
  parser.close(')>>', at);
  return call('triple', [subject, predicate, object], at);
}

export function isAtConstraint(parser: Parser): boolean {
  return parser.is('(') || isAtIri(parser) || isAtBuiltIn(parser);
}

/** Constraint ::= BrackettedExpression | BuiltInCall | FunctionCall */
export function constraint(parser: Parser): Parsing<Expression> {
  if (parser.is('(')) return bracketed(parser);
  if (isAtBuiltIn(parser)) return nested(builtInCall(parser));
  const at = parser.start;
  return nested(argList(parser, iri(parser, 'an expression in parentheses, or a call'), at));
}

/** Expression ( ',' Expression )* ')' */
function* restOfList(parser: Parser, into: Expression[], openedAt: number): Parsing<Expression[]> {
  do into.push(yield* expression(parser));
  while (parser.accept(','));
  parser.close(')', openedAt, 'an operator, "," or ")"');
  return into;
}

/** ExpressionList ::= NIL | '(' Expression ( ',' Expression )* ')' */
function* expressionList(parser: Parser, into: Expression[]): Parsing<Expression[]> {
  const openedAt = parser.expect('(');
  return parser.accept(')') ? into : yield* restOfList(parser, into, openedAt);
}

/** ArgList ::= NIL | '(' 'DISTINCT'? Expression ( ',' Expression )* ')' */
function* argList(parser: Parser, { value: name }: IriValue, at: number): Parsing<Call> {
  const openedAt = parser.expect('(');
  if (parser.accept(')')) return call(name, [], at);
  const isDistinct = parser.accept('DISTINCT');
  const made = call(name, yield* restOfList(parser, [], openedAt), at);
  return isDistinct ? { ...made, isDistinct } : made;
}

export function isAtBuiltIn({ kind }: Parser): boolean {
  return (
    isFunctionKeyword(kind) ||
    isAggregateKeyword(kind) ||
    kind === 'BOUND' ||
    kind === 'EXISTS' ||
    kind === 'NOT'
  );
}

/** BuiltInCall ::= Aggregate | 'BOUND' '(' Var ')' | ExistsFunc | NotExistsFunc | a keyword and its arguments */
function builtInCall(parser: Parser): Parsing<Expression> {
  const { kind } = parser;
  if (isFunctionKeyword(kind)) return keywordCall(parser, kind);
  if (isAggregateKeyword(kind)) return aggregate(parser, kind.toLowerCase() as Aggregate['name']);
  return kind === 'BOUND' ? bound(parser) : exists(parser);
}

function* keywordCall(parser: Parser, keyword: FunctionKeyword): Parsing<Call> {
  const at = parser.advance();
  const args = yield* expressionList(parser, []);
  const [fewest, most] = ARGUMENT_COUNTS[keyword];
  if (args.length < fewest || args.length > most) {
    const count = fewest === most ? `${most || 'no'}` : `${fewest} or ${most}`;
    throw parser.fault(at, `${keyword} takes ${count} argument${most === 1 ? '' : 's'}, not ${args.length}.`);
  }
  if (keyword === 'URI') return call('iri', args, at);
  return call(keyword === 'ISURI' ? 'isiri' : keyword.toLowerCase(), args, at);
}

/** 'BOUND' '(' Var ')' */
// biome-ignore lint/correctness/useYield: it is run as the other calls are.
function* bound(parser: Parser): Parsing<Call> {
  const at = parser.advance();
  const openedAt = parser.expect('(');
  const tested = variable(parser);
  parser.close(')', openedAt);
  return call('bound', [tested], at);
}

/** 'NOT'? 'EXISTS' GroupGraphPattern */
function* exists(parser: Parser): Parsing<Exists> {
  const at = parser.start;
  const isNegated = parser.accept('NOT');
  if (!parser.accept('EXISTS')) throw parser.unexpected('EXISTS', ' To negate an expression, write !.');
  return { kind: 'exists', isNegated, group: yield* parser.group(parser), at };
}

/** Aggregate ::= its name '(' 'DISTINCT'? ( '*' | Expression ) ( ';' 'SEPARATOR' '=' String )? ')' */
function* aggregate(parser: Parser, name: Aggregate['name']): Parsing<Aggregate> {
  const at = parser.advance();
  const openedAt = parser.expect('(');
  const isDistinct = parser.accept('DISTINCT');
  const argument = name === 'count' && parser.accept('*') ? undefined : yield* expression(parser);
  let separator: string | undefined;
  if (name === 'group_concat' && parser.accept(';')) {
    parser.expect('SEPARATOR');
    parser.expect('=');
    separator = quoted(parser);
  }
  const maySeparate = name === 'group_concat' && separator === undefined;
  parser.close(')', openedAt, maySeparate ? '"; SEPARATOR = …" or ")"' : undefined);
  return { kind: 'aggregate', name, isDistinct, argument, separator, at };
}
