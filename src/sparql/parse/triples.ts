/** Triples, in patterns, templates and data, with lists, `[ ]`, reifiers and annotations spelled out. */
import {
  type DefaultGraph,
  type IriValue,
  MAX_TRIPLE_DEPTH,
  type TripleValue,
  type Value,
} from '../../value/value.ts';
import { ON_BARE_WORD, shown } from './faults.ts';
import { isAtPathOperator, isAtPathStart, path } from './paths.ts';
import type { Path, Placed, Term, TriplePattern, TripleTerm, Var } from './syntax.ts';
import { constant, isAtIri, type Parser, property, rdf, variable } from './terms.ts';
import { nested, type Parsing } from './tokens.ts';

const FIRST = rdf('first');
const REST = rdf('rest');
const NIL = rdf('nil');
const REIFIES = rdf('reifies');

/** Where triples stand. Only a pattern has paths, data has no variables, and what is deleted no blank nodes. */
export type Role = 'pattern' | 'template' | 'deleteTemplate' | 'insertData' | 'deleteData';

interface Statement extends TriplePattern {
  object: Term;
  readonly graph?: IriValue | Var | DefaultGraph;
}

export function isValue(term: Term): term is Value {
  return term.kind !== 'variable' && term.kind !== 'blankNode' && term.kind !== 'tripleTerm';
}

function canBeSubject(term: Term): term is TripleValue['value']['subject'] {
  return term.kind === 'iri' || term.kind === 'blank';
}

/** Whether a triple of data is RDF. */
export function fitsRdf({ subject, object }: TriplePattern): boolean {
  return canBeSubject(subject) && isValue(object);
}

/** A value if its parts make one. */
export function tripleTermOf(
  parser: Parser,
  { subject, predicate, object }: TriplePattern<IriValue | Var>,
  at: number,
): TripleValue | TripleTerm {
  if (!canBeSubject(subject) || predicate.kind !== 'iri' || !isValue(object))
    return { kind: 'tripleTerm', subject, predicate, object, at };
  let depth = 1;
  for (let inner = object; inner.kind === 'triple'; inner = inner.value.object) depth++;
  if (depth > MAX_TRIPLE_DEPTH)
    throw parser.limit(at, `Triple terms may nest at most ${MAX_TRIPLE_DEPTH} deep.`);
  return { kind: 'triple', value: { subject, predicate, object } };
}

/** Collects the triples of one block, and keeps to what its role allows. */
export class Block {
  readonly parser: Parser;
  readonly role: Role;
  readonly isData: boolean;
  readonly triples: Statement[] = [];
  /** The graph of the triples to come. */
  graph: Statement['graph'];
  hasBlankNodes = false;
  /** In data, the first term that makes its triple something other than RDF. */
  misfit: Placed | undefined;
  /** For `INSERT DATA`: the block that each label of the text belongs to. */
  readonly #owners: Map<string, Block> | undefined;

  constructor(parser: Parser, role: Role, owners?: Map<string, Block>) {
    this.parser = parser;
    this.role = role;
    this.isData = role === 'insertData' || role === 'deleteData';
    this.#owners = owners;
  }

  add(subject: Term, predicate: Path | Var, object: Term): Statement {
    const { graph } = this;
    const statement = graph ? { subject, predicate, object, graph } : { subject, predicate, object };
    this.triples.push(statement);
    return statement;
  }

  variable(): Var {
    const { parser } = this;
    if (!this.isData) return variable(parser);
    const keyword = this.role === 'insertData' ? 'INSERT' : 'DELETE';
    throw parser.fault(
      parser.start,
      `${shown(parser.spelling())} is a variable, which ${keyword} DATA may not hold. Use ${keyword} { … } WHERE { … }.`,
    );
  }

  /** The blank node at `at`: a new one, unless it has a label. */
  blankNode(at: number, label?: string): Term {
    const { parser } = this;
    if (this.role === 'deleteTemplate' || this.role === 'deleteData')
      throw parser.fault(at, 'A blank node cannot be deleted by name. Match it with a variable.');
    this.hasBlankNodes = true;
    if (!this.#owners) return { kind: 'blankNode', label: label ?? `[${parser.unlabelled++}]`, at };
    // The first letter keeps the labels that were written apart from those that are made.
    if (label === undefined) return { kind: 'blank', value: `m${parser.unlabelled++}` };
    const owner = this.#owners.get(label);
    if (!owner) this.#owners.set(label, this);
    else if (owner !== this) throw parser.fault(at, 'A blank node label may not be used in two operations.');
    return { kind: 'blank', value: `w${label}` };
  }

  noteSubject(subject: Term, at: number): void {
    if (this.isData && !canBeSubject(subject)) this.misfit ??= { at };
  }
}

export function isAtTriples({ kind }: Parser): boolean {
  // biome-ignore format: a list of kinds
  switch (kind) {
    case 'variable': case 'prefixedName': case 'iriRef': case 'blankLabel': case '[': case '(': case '<<':
    case '<<(': case 'string': case 'integer': case 'decimal': case 'double': case 'TRUE': case 'FALSE':
      return true;
    default:
      return false;
  }
}

function isAtVerb({ parser, role }: Block): boolean {
  return (
    parser.is('variable') ||
    isAtIri(parser) ||
    parser.is('a') ||
    (role === 'pattern' && isAtPathStart(parser))
  );
}

/**
 * TriplesBlock ::= TriplesSameSubject ( '.' TriplesBlock? )?
 * TriplesSameSubject ::= VarOrTerm PropertyListNotEmpty | ( TriplesNode | ReifiedTriple ) PropertyList
 */
export function* triplesBlock(block: Block): Parsing<void> {
  const { parser, triples } = block;
  while (isAtTriples(parser)) {
    const at = parser.start;
    const countBefore = triples.length;
    const subject = plainTerm(block) ?? (yield* compoundNode(block, 'a subject'));
    block.noteSubject(subject, at);
    // A subject that has made triples of its own may stand alone.
    if (triples.length === countBefore || isAtVerb(block)) yield* propertyList(block, subject);
    if (parser.isDue) yield;
    if (parser.accept('.')) continue;
    if (isAtTriples(parser) || parser.is('a'))
      throw parser.unexpected('".", ";", "," or "}"', adviceOnRunOn(parser));
    return;
  }
}

function adviceOnRunOn(parser: Parser): string {
  const before = parser.text.slice(parser.previousStart, parser.previousEnd);
  if (parser.is('(') && parser.previousEnd === parser.start && /^[^"'<?$]*:/.test(before))
    return ' In a prefixed name, write ( and ) as \\( and \\).';
  return ' Perhaps a dot or a semicolon is missing before it, or an earlier ; should be a dot.';
}

/**
 * PropertyListNotEmpty ::= Verb ObjectList ( ';' ( Verb ObjectList )? )*
 * ObjectList ::= GraphNode Annotation ( ',' GraphNode Annotation )*
 */
function* propertyList(block: Block, subject: Term): Parsing<void> {
  const { parser } = block;
  for (;;) {
    let predicate: Path | Var;
    if (block.role === 'pattern' && isAtPathStart(parser)) predicate = yield* path(parser);
    else {
      predicate = verb(block);
      if (block.role === 'pattern' && predicate.kind === 'iri' && isAtPathOperator(parser))
        predicate = yield* path(parser, predicate);
    }
    do {
      const at = parser.start;
      // A triple goes before those that its object makes.
      const statement = block.add(subject, predicate, NIL);
      statement.object = plainTerm(block) ?? (yield* compoundNode(block, 'an object'));
      if (parser.is('~') || parser.is('{|')) yield* annotation(block, statement, at);
      if (parser.isDue) yield;
    } while (parser.accept(','));
    if (!parser.is(';')) return;
    while (parser.accept(';')) if (parser.isDue) yield;
    if (!isAtVerb(block)) return;
  }
}

/** Verb ::= VarOrIri | 'a' */
function verb(block: Block): IriValue | Var {
  return block.parser.is('variable') ? block.variable() : property(block.parser);
}

/** Var | iri | RDFLiteral | NumericLiteral | BooleanLiteral | BLANK_NODE_LABEL, if one is next. */
function plainTerm(block: Block): Term | undefined {
  const { parser } = block;
  if (parser.is('variable')) return block.variable();
  if (!parser.is('blankLabel')) return constant(parser);
  const node = block.blankNode(parser.start, parser.text.slice(parser.start + 2, parser.end));
  parser.advance();
  return node;
}

/** The rest of GraphNode: Collection | NIL | BlankNodePropertyList | ANON | ReifiedTriple | TripleTerm */
function compoundNode(block: Block, expected: string): Parsing<Term> {
  const { parser } = block;
  switch (parser.kind) {
    case '[':
      return nested(blankNodePropertyList(block));
    case '(':
      return nested(collection(block));
    case '<<':
      return nested(reifiedTriple(block));
    case '<<(':
      return nested(tripleTerm(block));
    default:
      throw parser.unexpected(expected, adviceOnTerm(block));
  }
}

function adviceOnTerm({ parser, role }: Block): string {
  if (parser.is('word')) return ON_BARE_WORD;
  if (!isAtPathOperator(parser)) return '';
  return role === 'pattern'
    ? ' A path is made of IRIs, and stands only as the predicate of a plain triple.'
    : ' A path may stand only in a pattern to match.';
}

/** BlankNodePropertyList ::= '[' PropertyListNotEmpty ']', or ANON */
function* blankNodePropertyList(block: Block): Parsing<Term> {
  const { parser } = block;
  const node = block.blankNode(parser.start);
  const openedAt = parser.advance();
  if (!parser.is(']')) yield* propertyList(block, node);
  parser.close(']', openedAt, '";", "," or "]"');
  return node;
}

/** Collection ::= '(' GraphNode+ ')', or NIL */
function* collection(block: Block): Parsing<Term> {
  const { parser } = block;
  const openedAt = parser.advance();
  if (parser.accept(')')) return NIL;
  const head = block.blankNode(openedAt);
  for (let cell = head; cell !== NIL; ) {
    if (!isAtTriples(parser))
      throw parser.unexpected('a member of the list, or ")"', parser.noteOnOpen(openedAt));
    const first = block.add(cell, FIRST, NIL);
    first.object = plainTerm(block) ?? (yield* compoundNode(block, 'a member of the list'));
    cell = block.add(cell, REST, parser.accept(')') ? NIL : block.blankNode(parser.start)).object;
    if (parser.isDue) yield;
  }
  return head;
}

/** ANON ::= '[' WS* ']', if a `[` is next. */
function anonymous(block: Block): Term | undefined {
  const { parser } = block;
  if (!parser.is('[')) return undefined;
  const node = block.blankNode(parser.advance());
  parser.expect(']');
  return node;
}

/** Reifier ::= '~' ( Var | iri | BlankNode )? */
function reifier(block: Block): Term {
  const { parser } = block;
  const at = parser.advance();
  const isNamed = parser.is('variable') || parser.is('blankLabel') || isAtIri(parser);
  return (isNamed ? plainTerm(block) : anonymous(block)) ?? block.blankNode(at);
}

/** Annotation ::= ( Reifier | AnnotationBlock )* */
function* annotation(block: Block, { subject, predicate, object }: Statement, at: number): Parsing<void> {
  const { parser } = block;
  if (predicate.kind !== 'iri' && predicate.kind !== 'variable')
    throw parser.fault(parser.start, 'A triple with a path cannot have a reifier or an annotation.');
  const annotated = tripleTermOf(parser, { subject, predicate, object }, at);
  while (parser.is('~') || parser.is('{|')) {
    const node = parser.is('~') ? reifier(block) : block.blankNode(parser.start);
    block.add(node, REIFIES, annotated);
    if (parser.is('{|')) yield* nested(annotationBlock(block, node));
    if (parser.isDue) yield;
  }
}

/** AnnotationBlock ::= '{|' PropertyListNotEmpty '|}' */
function* annotationBlock(block: Block, subject: Term): Parsing<void> {
  const openedAt = block.parser.advance();
  yield* propertyList(block, subject);
  block.parser.close('|}', openedAt, '";", "," or "|}"');
}

/** The subject or the object of a triple term, or of a reified triple, which may hold another. */
function* innerTerm(block: Block, within: '<<' | '<<(', expected: string): Parsing<Term> {
  const { parser } = block;
  if (parser.is('<<(') || parser.is(within)) return yield* compoundNode(block, expected);
  const term = plainTerm(block) ?? anonymous(block);
  if (!term) throw parser.unexpected(expected, adviceOnTerm(block));
  return term;
}

/** TripleTerm ::= '<<(' TripleTermSubject Verb TripleTermObject ')>>' */
function* tripleTerm(block: Block): Parsing<Term> {
  const { parser } = block;
  const at = parser.advance();
  const subject = yield* innerTerm(block, '<<(', 'the subject of a triple term');
  block.noteSubject(subject, at);
  const predicate = verb(block);
  const object = yield* innerTerm(block, '<<(', 'the object of a triple term');
  parser.close(')>>', at);
  return tripleTermOf(parser, { subject, predicate, object }, at);
}

/** ReifiedTriple ::= '<<' ReifiedTripleSubject Verb ReifiedTripleObject Reifier? '>>' */
function* reifiedTriple(block: Block): Parsing<Term> {
  const { parser, triples } = block;
  const at = parser.advance();
  const subject = yield* innerTerm(block, '<<', 'the subject of a reified triple');
  block.noteSubject(subject, at);
  const predicate = verb(block);
  // Its place is before the triples of its object, but its reifier is written after them.
  const place = triples.length;
  const held = block.add(NIL, REIFIES, NIL);
  const object = yield* innerTerm(block, '<<', 'the object of a reified triple');
  const node = parser.is('~') ? reifier(block) : block.blankNode(at);
  parser.close('>>', at);
  triples[place] = {
    ...held,
    subject: node,
    object: tripleTermOf(parser, { subject, predicate, object }, at),
  };
  return node;
}
