/** The text of a request. */
import {
  type Aggregate,
  type Call,
  type Column,
  type Element,
  type Expression,
  type From,
  isPath,
  type Node,
  type NodeTriple,
  type Operation,
  type Path,
  type Pattern,
  type Property,
  type QuadPattern,
  type Query,
  type Request,
  type Select,
  type TriplePattern,
  type Values,
} from '../reference/syntax.ts';
import { type Literal, type Term, TYPE, XSD, xsdTypeOf } from '../reference/terms.ts';
import type { Style } from './style.ts';
import { NAMESPACE } from './vocabulary.ts';

/** Tokens, in any nesting. */
type Text = string | false | undefined | readonly Text[];

const PREFIXES = Object.entries({ '': NAMESPACE, xsd: XSD });

export const PROLOGUE = PREFIXES.map(([prefix, namespace]) => `PREFIX ${prefix}: <${namespace}>\n`).join('');

const BARE_FORMS: Readonly<Record<string, RegExp>> = {
  integer: /^[+-]?\d+$/,
  decimal: /^[+-]?\d*\.\d+$/,
  double: /^[+-]?(\d+\.?\d*|\.\d+)e[+-]?\d+$/i,
  boolean: /^(true|false)$/,
};

const COMPARISON = 3;
const UNARY = 6;
const PRIMARY = 7;
const PRECEDENCE: Readonly<Record<string, number>> = {
  '||': 1,
  '&&': 2,
  ...Object.fromEntries(['=', '!=', '<', '<=', '>', '>=', 'IN', 'NOT IN'].map((name) => [name, COMPARISON])),
  '+': 4,
  '-': 4,
  '*': 5,
  '/': 5,
  '!': UNARY,
  'unary -': UNARY,
  'unary +': UNARY,
};

const PATH_PRECEDENCE: Readonly<Record<Path['kind'], number>> = {
  alternative: 1,
  sequence: 2,
  inverse: 3,
  zeroOrOne: 4,
  zeroOrMore: 4,
  oneOrMore: 4,
  negated: 5,
  link: 5,
};

const separated = (items: readonly Text[], separator: Text): Text =>
  items.map((item, at) => [at > 0 && separator, item]);
const bracketed = (...text: Text[]): Text => ['(', text, ')'];
const braced = (...text: Text[]): Text => ['{', text, '}'];

function tokensOf(text: Text, tokens: string[] = []): string[] {
  if (typeof text === 'string') tokens.push(text);
  else for (const part of text || []) tokensOf(part, tokens);
  return tokens;
}

/** Whether `;` or `,` can spare the second. Each `[]` and each reified triple is a node of its own. */
function isSameNode(left: Node | Path | undefined, right: Node | Path | undefined): boolean {
  const text = JSON.stringify(left ?? null);
  return text === JSON.stringify(right ?? null) && !/"(anonymous|reified)"/.test(text);
}

class Printer {
  readonly #style: Style;

  constructor(style: Style) {
    this.#style = style;
  }

  request(request: Request): Text {
    if (request.kind === 'query') return this.#query(request);
    return [
      separated(
        request.operations.map((operation) => this.#operation(operation)),
        ';',
      ),
      this.#optional(';'),
    ];
  }

  #words(words: string): Text {
    const { keywords } = this.#style;
    const spelled = keywords === 'upper' ? words : words.toLowerCase();
    return (keywords === 'mixed' ? spelled.replace(/\b\w/g, (first) => first.toUpperCase()) : spelled).split(
      ' ',
    );
  }

  #optional(text: Text): Text {
    return this.#style.writesOptionalParts && text;
  }

  #iri(text: string): string {
    const found =
      !this.#style.writesTermsInFull && PREFIXES.find(([, namespace]) => text.startsWith(namespace));
    const localName = found && text.slice(found[1].length);
    return found && /^(\w([\w:.-]*\w)?)?$/.test(localName || '') ? `${found[0]}:${localName}` : `<${text}>`;
  }

  #string(text: string): string {
    return this.#style.quote + JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'") + this.#style.quote;
  }

  #literal(term: Literal): string {
    const type = xsdTypeOf(term) ?? '';
    if (term.language) return `${this.#string(term.text)}@${term.language}`;
    if (!this.#style.writesTermsInFull && type === 'string') return this.#string(term.text);
    if (!this.#style.writesTermsInFull && BARE_FORMS[type]?.test(term.text)) return term.text;
    return `${this.#string(term.text)}^^${this.#iri(term.datatype)}`;
  }

  #variable(name: string): string {
    return this.#style.sigil + name;
  }

  #node(node: Node): Text {
    switch (node.kind) {
      case 'iri':
        return this.#iri(node.text);
      case 'blank':
        return node.key;
      case 'literal':
        return this.#literal(node);
      case 'variable':
        return this.#variable(node.name);
      case 'labelled':
        return `_:${node.label}`;
      case 'anonymous':
        return [
          '[',
          separated(
            node.properties.map((property) => this.#property(property)),
            ';',
          ),
          ']',
        ];
      case 'triple':
      case 'tripleTerm':
        return ['<<(', this.#inner(node), ')>>'];
      case 'reified':
        return ['<<', this.#inner(node), node.reifier && ['~', this.#node(node.reifier)], '>>'];
    }
  }

  #inner({ subject, predicate, object }: NodeTriple): Text {
    return [this.#node(subject), this.#verb(predicate), this.#node(object)];
  }

  #verb(verb: Node | Path): Text {
    if (isPath(verb)) return this.#path(verb, 0);
    return this.#style.abbreviates && verb.kind === 'iri' && verb.key === TYPE.key ? 'a' : this.#node(verb);
  }

  #property({ predicate, object }: Property): Text {
    return [this.#verb(predicate), this.#node(object)];
  }

  #path(path: Path, least: number): Text {
    const precedence = PATH_PRECEDENCE[path.kind];
    if (precedence < least) return bracketed(this.#path(path, 0));
    switch (path.kind) {
      case 'link':
        return this.#verb(path.predicate);
      case 'negated': {
        const members = [
          ...path.forward.map((term) => this.#verb(term)),
          ...path.backward.map((term) => ['^', this.#verb(term)]),
        ];
        return [
          '!',
          members.length === 1 && !this.#style.writesOptionalParts
            ? members
            : bracketed(separated(members, '|')),
        ];
      }
      case 'inverse':
        return ['^', this.#path(path.path, precedence + 1)];
      case 'sequence':
      case 'alternative':
        return [
          this.#path(path.left, precedence),
          path.kind === 'sequence' ? '/' : '|',
          this.#path(path.right, precedence + 1),
        ];
      default: {
        const tokens = tokensOf(this.#path(path.path, precedence + 1));
        return tokens.with(
          -1,
          tokens.at(-1) + { zeroOrOne: '?', zeroOrMore: '*', oneOrMore: '+' }[path.kind],
        );
      }
    }
  }

  #triples(triples: readonly TriplePattern[]): Text {
    return triples.map(({ subject, predicate, object, annotation }, at) => {
      const previous = at > 0 && this.#style.abbreviates ? triples[at - 1] : undefined;
      const end = [this.#node(object), annotation && ['{|', this.#property(annotation), '|}']];
      if (!previous || !isSameNode(previous.subject, subject))
        return [at > 0 && '.', this.#node(subject), this.#verb(predicate), end];
      return isSameNode(previous.predicate, predicate) ? [',', end] : [';', this.#verb(predicate), end];
    });
  }

  #expression(expression: Expression, least = 0): Text {
    switch (expression.kind) {
      case 'exists':
      case 'notExists':
        return [
          this.#words(expression.kind === 'exists' ? 'EXISTS' : 'NOT EXISTS'),
          this.#pattern(expression.pattern),
        ];
      case 'aggregate':
        return this.#aggregate(expression);
      case 'call': {
        const precedence = PRECEDENCE[expression.name] ?? PRIMARY;
        const needsBrackets =
          precedence < least || (least > 0 && precedence < PRIMARY && this.#style.writesOptionalParts);
        return needsBrackets
          ? bracketed(this.#call(expression, precedence))
          : this.#call(expression, precedence);
      }
      default:
        return this.#node(expression);
    }
  }

  #call({ name, operands }: Call, precedence: number): Text {
    const list = (items: readonly Expression[]): Text =>
      bracketed(
        separated(
          items.map((item) => this.#expression(item)),
          ',',
        ),
      );
    const [left, ...rest] = operands;
    if (precedence === PRIMARY)
      return [name.startsWith('xsd:') ? this.#iri(XSD + name.slice(4)) : this.#words(name), list(operands)];
    if (precedence === UNARY)
      return [name.at(-1), left.kind === 'literal' ? list(operands) : this.#expression(left, PRIMARY)];
    const right = name.endsWith('IN') ? list(rest) : this.#expression(rest[0], precedence + 1);
    return [
      this.#expression(left, precedence === COMPARISON ? precedence + 1 : precedence),
      this.#words(name),
      right,
    ];
  }

  #aggregate({ name, isDistinct, operand, separator }: Aggregate): Text {
    const option = separator !== undefined && [';', this.#words('SEPARATOR'), '=', this.#string(separator)];
    return [
      this.#words(name),
      bracketed(isDistinct && this.#words('DISTINCT'), operand ? this.#expression(operand) : '*', option),
    ];
  }

  #constraint(condition: Expression): Text {
    const canStandAlone =
      condition.kind === 'call' ? !(condition.name in PRECEDENCE) : 'pattern' in condition;
    return canStandAlone && !this.#style.writesOptionalParts
      ? this.#expression(condition)
      : bracketed(this.#expression(condition));
  }

  #column({ name, value }: Column): Text {
    const target = name && this.#variable(name);
    return value ? bracketed(this.#expression(value), target && [this.#words('AS'), target]) : target;
  }

  #values({ names, rows }: Values): Text {
    const tuple = (items: Text[]): Text =>
      items.length === 1 && !this.#style.writesOptionalParts ? items : bracketed(items);
    const tuples = rows.map((row) =>
      tuple(names.map((name) => (name in row ? this.#node(row[name]) : this.#words('UNDEF')))),
    );
    return [this.#words('VALUES'), tuple(names.map((name) => this.#variable(name))), braced(tuples)];
  }

  #pattern(pattern: Pattern): Text {
    if (pattern.kind === 'select') return braced(this.#projection(pattern), this.#body(pattern));
    return braced(
      pattern.elements.map((element, at) => {
        const needsDot = element.kind === 'triples' && pattern.elements[at + 1]?.kind === 'triples';
        return [this.#element(element), needsDot ? '.' : this.#optional('.')];
      }),
    );
  }

  #element(element: Element): Text {
    switch (element.kind) {
      case 'group':
      case 'select':
        return this.#pattern(element);
      case 'triples':
        return this.#triples(element.triples);
      case 'values':
        return this.#values(element);
      case 'union':
        return separated(
          element.branches.map((branch) => this.#pattern(branch)),
          this.#words('UNION'),
        );
      case 'graph':
        return [this.#words('GRAPH'), this.#node(element.name), this.#pattern(element.pattern)];
      case 'filter':
        return [this.#words('FILTER'), this.#constraint(element.condition)];
      case 'bind':
        return [this.#words('BIND'), this.#column(element)];
      default:
        return [this.#words(element.kind.toUpperCase()), this.#pattern(element.pattern)];
    }
  }

  #projection({ isDistinct, columns }: Select): Text {
    return [
      this.#words(isDistinct ? 'SELECT DISTINCT' : 'SELECT'),
      columns?.map((column) => this.#column(column)) ?? '*',
    ];
  }

  #body({ where, groupBy = [], having = [], orderBy = [], offset, limit, values }: Select): Text {
    const clause = (words: string, items: readonly Text[]): Text =>
      items.length > 0 && [this.#words(words), items];
    const keys = orderBy.map(({ value, isDescending }) => {
      if (isDescending || this.#style.writesOptionalParts)
        return [this.#words(isDescending ? 'DESC' : 'ASC'), bracketed(this.#expression(value))];
      return value.kind === 'variable' ? this.#node(value) : this.#constraint(value);
    });
    const bounds = [
      limit !== undefined && clause('LIMIT', [String(limit)]),
      offset !== undefined && clause('OFFSET', [String(offset)]),
    ];
    return [
      this.#optional(this.#words('WHERE')),
      this.#pattern(where),
      clause(
        'GROUP BY',
        groupBy.map((key) => this.#column(key)),
      ),
      clause(
        'HAVING',
        having.map((condition) => this.#constraint(condition)),
      ),
      clause('ORDER BY', keys),
      this.#style.abbreviates ? bounds : bounds.reverse(),
      values && this.#values(values),
    ];
  }

  #from(word: string, from: From | undefined): Text {
    const each = (words: string, graphs: readonly Term[] = []): Text =>
      graphs.map((graph) => [this.#words(words), this.#node(graph)]);
    return [each(word, from?.merged), each(`${word} NAMED`, from?.named)];
  }

  #query({ form, select, template = [], from }: Query): Text {
    const head =
      form === 'select'
        ? this.#projection(select)
        : [this.#words(form.toUpperCase()), form === 'construct' && this.#quads(template)];
    return [head, this.#from('FROM', from), this.#body(select)];
  }

  #quads(quads: readonly QuadPattern[]): Text {
    const runs: QuadPattern[][] = [];
    for (const [at, quad] of quads.entries())
      if (at > 0 && isSameNode(quads[at - 1].graph, quad.graph)) runs[runs.length - 1].push(quad);
      else runs.push([quad]);
    return braced(
      runs.map((run) => {
        const [{ graph }] = run;
        return [
          graph ? [this.#words('GRAPH'), this.#node(graph), braced(this.#triples(run))] : this.#triples(run),
          this.#optional('.'),
        ];
      }),
    );
  }

  #operation(operation: Operation): Text {
    const graph = (target: Term | string, keyword: Text): Text =>
      typeof target === 'string' ? this.#words(target) : [keyword, this.#node(target)];
    const words = this.#words(operation.kind.replace(/[A-Z]/, ' $&').toUpperCase());
    switch (operation.kind) {
      case 'insertData':
      case 'deleteData':
      case 'deleteWhere':
        return [words, this.#quads(operation.quads)];
      case 'clear':
      case 'drop':
        return [words, graph(operation.target, this.#words('GRAPH'))];
      case 'modify': {
        const { deletes, inserts } = operation;
        return [
          operation.with && [this.#words('WITH'), this.#node(operation.with)],
          deletes.length > 0 && [this.#words('DELETE'), this.#quads(deletes)],
          (inserts.length > 0 || deletes.length === 0) && [this.#words('INSERT'), this.#quads(inserts)],
          this.#from('USING', operation.using),
          this.#words('WHERE'),
          this.#pattern(operation.where),
        ];
      }
      default: {
        const [source, target] = [operation.source, operation.target].map((end) =>
          graph(end, this.#optional(this.#words('GRAPH'))),
        );
        return [words, operation.isSilent && this.#words('SILENT'), source, this.#words('TO'), target];
      }
    }
  }
}

const isPunctuation = (token: string): boolean => /^[(){}[\],;]$/.test(token);

/** The text without its `PROLOGUE`. */
export function print(request: Request, style: Style): string {
  const tokens = tokensOf(new Printer(style).request(request));
  const gapBefore = (at: number): string =>
    at === 0 || (style.isTight && (isPunctuation(tokens[at - 1]) || isPunctuation(tokens[at])))
      ? ''
      : style.gaps[at % style.gaps.length];
  return tokens.map((token, at) => gapBefore(at) + token).join('');
}
