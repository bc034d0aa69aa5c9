/**
 * The grammar of Turtle and TriG, in RDF 1.1 and 1.2. A statement may be of any length, so it is read in steps of a
 * term or so, with a stack of what is open. A step changes its state only after its last token, and so can be
 * done again when the text ends within it.
 */
import { isBlankLabel } from '../../value/blank-label.ts';
import { decodeUtf8 } from '../../value/byte-buffer.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { iri } from '../../value/construct.ts';
import { tripleTooDeep } from '../../value/convert.ts';
import { defaultGraph, MAX_TRIPLE_DEPTH } from '../../value/value.ts';
import { spells } from '../ascii.ts';
import { Fault } from '../fault.ts';
import type { ReadContext } from '../reader.ts';
import { MissingDot, unexpected } from './faults.ts';
import type { Lexer, Token } from './lexer.ts';
import { encodeTriple, type TurtleTerms } from './terms.ts';

const MAX_DEPTH = 100_000;

/** What comes next. After a `label`, it is a predicate or the brace of a graph. */
type State =
  'statement' | 'label' | 'verb' | 'verbOrEnd' | 'moreVerbs' | 'object' | 'annotation' | 'firstItem' | 'item';

/** A statement, or a pair of brackets within it. In a list, the subject is the last cell. */
class Frame {
  readonly closer: '.' | ']' | ')' | '|}';
  state: State;
  subject: number;
  predicate = 0;
  object = 0;
  /** The reifier that the next annotation is about, or 0. */
  reifier = 0;

  constructor(closer: Frame['closer'], state: State, subject: number) {
    this.closer = closer;
    this.state = state;
    this.subject = subject;
  }
}

const isIri = (token: Token): boolean => token === 'name' || token === 'iri';
const isLabel = (token: Token): boolean => isIri(token) || token === 'blank' || token === '[]';

export class TurtleParser {
  /** Whether it is between the braces of a graph. */
  isInGraph = false;
  /** Whether a graph may start: TriG is often named as Turtle. */
  readonly takesGraphs: boolean;
  readonly #context: ReadContext;
  readonly #lexer: Lexer;
  readonly #terms: TurtleTerms;
  #frame = new Frame('.', 'statement', 0);
  readonly #outerFrames: Frame[] = [];
  #graph: number;
  #hasMetGraph = false;

  constructor(context: ReadContext, lexer: Lexer, terms: TurtleTerms) {
    this.#context = context;
    this.#lexer = lexer;
    this.#terms = terms;
    this.takesGraphs = context.format.holdsGraphs || !context.isFormatGiven;
    this.#graph = this.#implicitGraph();
  }

  get isBetweenStatements(): boolean {
    return this.#frame.state === 'statement';
  }

  /** Whether `take` would have to copy an object, which may be large, for the sake of its annotations. */
  get holdsObject(): boolean {
    return this.#frame.state === 'annotation';
  }

  /** Reads the next few tokens, and tells whether the document goes on. */
  step(): boolean {
    const frame = this.#frame;
    const token = this.#lexer.next();
    switch (frame.state) {
      case 'object':
        this.#node(token, 'an object');
        break;
      case 'annotation':
        this.#afterObject(frame, token);
        break;
      case 'statement':
        if (token === 'end' && !this.isInGraph) return false;
        this.#statement(token);
        break;
      case 'firstItem':
      case 'item':
        if (token !== ')') this.#node(token, 'an item or )');
        else this.#closeList(frame);
        break;
      default:
        this.#verb(frame, token);
    }
    return true;
  }

  /** Forgets the statement that is under way. */
  abandonStatement(): void {
    this.#outerFrames.length = 0;
    this.#frame = new Frame('.', 'statement', 0);
  }

  /** Hands over the chunk, and starts another with the terms that are still needed. */
  take(): QuadChunk {
    const chunk = this.#terms.take();
    const { bytes, offsets } = chunk.values;
    const carry = (old: number): number =>
      old && this.#terms.chunk.encoded(bytes, offsets[old - 1], offsets[old]);
    this.#graph = carry(this.#graph);
    for (const frame of this.isBetweenStatements ? [] : [...this.#outerFrames, this.#frame]) {
      frame.subject = carry(frame.subject);
      frame.predicate = carry(frame.predicate);
      frame.object = frame.state === 'annotation' ? carry(frame.object) : 0;
      frame.reifier = carry(frame.reifier);
    }
    return chunk;
  }

  #statement(token: Token): void {
    if (token === '@word' || token === 'word') this.#keywordStatement(token);
    else if (token === '}' && this.isInGraph) this.#closeGraph();
    // In Notation3 these braces hold what is not asserted, which only the token after them shows.
    else if (token === '{' && (this.#context.format.holdsGraphs || !this.#context.lenient))
      this.#openGraph(this.#implicitGraph());
    else if (isLabel(token)) this.#startWith(this.#label(token), 'label');
    else if (token === '<<') this.#startWith(this.#terms.referenceTo(this.#reifiedTriple(0)), 'verbOrEnd');
    else if (token === '[' || token === '(') this.#node(token, 'a subject');
    else throw this.#unexpected(token, this.isInGraph ? 'a subject or }' : 'a subject');
  }

  #startWith(subject: number, state: State): void {
    const frame = this.#frame;
    frame.subject = subject;
    frame.predicate = frame.reifier = 0;
    frame.state = state;
  }

  #keywordStatement(token: '@word' | 'word'): void {
    const hasDot = token === '@word';
    const keyword = hasDot ? this.#text().slice(1) : this.#text().toLowerCase();
    if (this.isInGraph) throw this.#unexpected(token, 'a subject or }');
    if (keyword === 'prefix') this.#prefix(hasDot);
    else if (keyword === 'base') this.#base(hasDot);
    else if (keyword === 'version') this.#version(hasDot);
    else if (keyword === 'graph' && !hasDot) this.#graphKeyword();
    else throw this.#unexpected(token, 'a subject');
  }

  /** prefixID ::= '@prefix' PNAME_NS IRIREF '.' */
  #prefix(hasDot: boolean): void {
    const token = this.#lexer.next();
    const name = this.#text().slice(0, -1);
    if (token !== 'name' || name.includes(':') || (name !== '' && !isBlankLabel(name)))
      throw this.#unexpected(token, 'a prefix, such as ex:');
    const namespace = this.#directiveIri();
    this.#endDirective(hasDot, () => {
      this.#terms.setPrefix(name, namespace);
      this.#context.onPrefix(name, namespace);
    });
  }

  /** base ::= '@base' IRIREF '.' */
  #base(hasDot: boolean): void {
    const base = iri(this.#directiveIri()).value;
    this.#endDirective(hasDot, () => this.#terms.setBase(base));
  }

  /** The directive of RDF 1.2, which is only a hint: every version is read alike. */
  #version(hasDot: boolean): void {
    const lexer = this.#lexer;
    const token = lexer.next();
    if (token !== 'literal' || lexer.textStart !== lexer.start + 1)
      throw this.#unexpected(token, 'a version, such as "1.2"');
    // A directive that follows has been taken for a language tag.
    [lexer.at, lexer.line] = [lexer.textEnd + 1, lexer.startLine];
    this.#endDirective(hasDot, () => {});
  }

  #directiveIri(): string {
    this.#expect('iri', '<an IRI>');
    return this.#terms.resolve(this.#lexer.start, this.#lexer.at);
  }

  #endDirective(hasDot: boolean, apply: () => void): void {
    const { line } = this.#lexer;
    const lacksDot = hasDot && this.#lexer.next() !== '.';
    apply();
    if (!lacksDot) return;
    this.#lexer.startLine = line;
    throw new MissingDot(
      `This is not valid ${this.#context.format.title}. A directive with @ must end in a dot.`,
    );
  }

  /** block ::= 'GRAPH' labelOrSubject wrappedGraph */
  #graphKeyword(): void {
    const token = this.#lexer.next();
    if (!isLabel(token)) throw this.#unexpected(token, 'the name of a graph');
    const graph = this.#label(token);
    this.#expect('{', '{');
    this.#openGraph(graph);
  }

  #openGraph(graph: number): void {
    if (this.isInGraph) throw this.#unexpected('{', 'the } of the graph before');
    if (!this.takesGraphs) throw this.#unexpected('{', 'a triple');
    this.isInGraph = true;
    this.#graph = graph;
    this.#frame.state = 'statement';
  }

  #closeGraph(): void {
    if (!this.#hasMetGraph && !this.#context.format.holdsGraphs)
      this.#context.warn?.('Read as TriG, since it has graphs.');
    this.#hasMetGraph = true;
    this.isInGraph = false;
    this.#graph = this.#implicitGraph();
    this.#frame.state = 'statement';
  }

  #implicitGraph(): number {
    return this.#terms.chunk.value(this.#context.graph ?? defaultGraph);
  }

  /** predicateObjectList ::= verb objectList (';' (verb objectList)?)* */
  #verb(frame: Frame, token: Token): void {
    const { state } = frame;
    if (isIri(token) || this.#isWord(token, 'a')) {
      frame.predicate = token === 'word' ? this.#terms.rdf('type') : this.#terms.reference(token);
      frame.state = 'object';
    } else if (token === '{' && state === 'label') this.#openGraph(frame.subject);
    else if (state === 'label' || state === 'verb') throw this.#unexpected(token, 'a predicate');
    else if (!(token === ';' && state === 'moreVerbs')) this.#close(frame, token, 'a predicate');
  }

  /** objectList ::= object annotation (',' object annotation)* */
  #afterObject(frame: Frame, token: Token): void {
    if (token === ',') frame.state = 'object';
    else if (token === ';') frame.state = 'moreVerbs';
    else if (token === '~') frame.reifier = this.#reify(frame, this.#terms.referenceTo(this.#reifier()));
    else if (token === '{|') {
      const reifier = frame.reifier || this.#reify(frame, this.#terms.anonymous());
      frame.reifier = 0;
      this.#open(new Frame('|}', 'verb', reifier));
    } else this.#close(frame, token, 'a comma, a semicolon');
  }

  #reify({ subject, predicate, object }: Frame, reifier: number): number {
    const { chunk } = this.#terms;
    const triple = encodeTriple(
      chunk.encodingOf(subject),
      chunk.encodingOf(predicate),
      chunk.encodingOf(object),
    );
    this.#add(reifier, this.#terms.rdf('reifies'), this.#terms.referenceTo(triple));
    return reifier;
  }

  #open(frame: Frame): void {
    if (this.#outerFrames.push(this.#frame) > MAX_DEPTH)
      throw new Fault(`Brackets may nest at most ${MAX_DEPTH} deep. Link the inner nodes by label.`, 'LIMIT');
    this.#frame = frame;
  }

  #close(frame: Frame, token: Token, otherwise: string): void {
    if (token === frame.closer) {
      if (token === '.') frame.state = 'statement';
      else this.#frame = this.#outerFrames.pop() as Frame;
    } else if (token === '}' && frame.closer === '.' && this.isInGraph) this.#closeGraph();
    else
      throw this.#unexpected(
        token,
        `${otherwise} or ${frame.closer === '.' ? 'the final dot' : frame.closer}`,
      );
  }

  #closeList(frame: Frame): void {
    this.#add(frame.subject, this.#terms.rdf('rest'), this.#terms.rdf('nil'));
    this.#frame = this.#outerFrames.pop() as Frame;
  }

  /** An object or an item, or brackets as a subject. */
  #node(token: Token, description: string): void {
    const terms = this.#terms;
    if (this.#isAtom(token)) this.#place(terms.reference(token));
    else if (token === '[]') this.#place(terms.anonymous());
    else if (token === '[' || token === '(') this.#openNode(token);
    else if (token === '<<(') this.#place(terms.referenceTo(this.#tripleTerm(0)));
    else if (token === '<<') this.#place(terms.referenceTo(this.#reifiedTriple(0)));
    else throw this.#unexpected(token, description);
  }

  #openNode(token: '[' | '('): void {
    const isEmpty = token === '(' && this.#lexer.peek() === ')';
    if (isEmpty) this.#lexer.next();
    const node = isEmpty ? this.#terms.rdf('nil') : this.#terms.anonymous();
    if (this.isBetweenStatements) this.#startWith(node, token === '[' ? 'verbOrEnd' : 'verb');
    else this.#place(node);
    if (!isEmpty)
      this.#open(token === '[' ? new Frame(']', 'verb', node) : new Frame(')', 'firstItem', node));
  }

  /** Makes a term the next object or item. */
  #place(term: number): void {
    const frame = this.#frame;
    if (frame.state === 'object') {
      this.#add(frame.subject, frame.predicate, term);
      frame.object = term;
      frame.reifier = 0;
      frame.state = 'annotation';
      return;
    }
    if (frame.state === 'item') {
      const cell = this.#terms.anonymous();
      this.#add(frame.subject, this.#terms.rdf('rest'), cell);
      frame.subject = cell;
    }
    this.#add(frame.subject, this.#terms.rdf('first'), term);
    frame.state = 'item';
  }

  /** tripleTerm ::= '<<(' ttSubject verb ttObject ')>>' */
  #tripleTerm(depth: number): Uint8Array {
    const triple = this.#triple(depth, false);
    this.#expect(')>>', ')>> at the end of the triple term');
    return triple;
  }

  /** reifiedTriple ::= '<<' rtSubject verb rtObject reifier? '>>'. It gives the reifier. */
  #reifiedTriple(depth: number): Uint8Array {
    const [terms, triple] = [this.#terms, this.#triple(depth, true)];
    const isNamed = this.#lexer.peek() === '~';
    if (isNamed) this.#lexer.next();
    const reifier = isNamed ? this.#reifier() : terms.encoded('[]');
    this.#expect('>>', '>> at the end of the triple');
    this.#add(terms.referenceTo(reifier), terms.rdf('reifies'), terms.referenceTo(triple));
    return reifier;
  }

  /** reifier ::= '~' (iri | BlankNode)? */
  #reifier(): Uint8Array {
    return this.#terms.encoded(isLabel(this.#lexer.peek()) ? this.#lexer.next() : '[]');
  }

  #triple(depth: number, isReified: boolean): Uint8Array {
    if (depth >= MAX_TRIPLE_DEPTH) throw tripleTooDeep();
    const [lexer, terms] = [this.#lexer, this.#terms];
    const part = (description: string, isObject: boolean): Uint8Array => {
      const token = lexer.next();
      if (isLabel(token) || (isObject && this.#isAtom(token))) return terms.encoded(token);
      if (token === '<<' && isReified) return this.#reifiedTriple(depth + 1);
      if (token === '<<(' && isObject) return this.#tripleTerm(depth + 1);
      throw this.#unexpected(token, description);
    };
    const subject = part('a subject', false);
    const verb = lexer.next();
    if (!isIri(verb) && !this.#isWord(verb, 'a')) throw this.#unexpected(verb, 'a predicate');
    const predicate = verb === 'word' ? terms.chunk.encodingOf(terms.rdf('type')) : terms.encoded(verb);
    return encodeTriple(subject, predicate, part('an object', true));
  }

  #add(subject: number, predicate: number, object: number): void {
    this.#terms.chunk.push(subject, predicate, object, this.#graph);
  }

  #label(token: Token): number {
    return token === '[]' ? this.#terms.anonymous() : this.#terms.reference(token);
  }

  /** Whether the token spells one term, the same wherever it stands. */
  #isAtom(token: Token): boolean {
    if (isIri(token) || token === 'literal' || token === 'blank') return true;
    if (token === 'integer' || token === 'decimal' || token === 'double') return true;
    return this.#isWord(token, 'true') || this.#isWord(token, 'false');
  }

  #isWord(token: Token, word: string): boolean {
    const { bytes, start, at } = this.#lexer;
    return token === 'word' && at - start === word.length && spells(bytes, start, word);
  }

  #text(): string {
    return decodeUtf8(this.#lexer.bytes, this.#lexer.start, this.#lexer.at);
  }

  #expect(wanted: Token, description: string): void {
    const token = this.#lexer.next();
    if (token !== wanted) throw this.#unexpected(token, description);
  }

  #unexpected(token: Token, description: string): Fault {
    return unexpected(this.#lexer, token, description, this.#context.format);
  }
}
