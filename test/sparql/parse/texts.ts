/** Random texts from the whole grammar, as lists of tokens. They keep clear of Traqula's known faults. */
import type { Dice } from '../random/dice.ts';

export const OPTIONS = { prefixes: { '': 'http://e.test/', 'e.x': 'urn:x:' }, base: 'http://b.test/a/b' };

type Tokens = string | readonly Tokens[];

const IRIS = [
  ':p',
  ':q',
  ':',
  ':1',
  ':a.b',
  ':a-b',
  ':%41',
  ':a\\/b',
  ':é',
  'e.x:y',
  '<urn:a>',
  '<c>',
  '<>',
  '<#\\u0041>',
];
const VARIABLES = ['?a', '?b', '$c', '?1', '?é_'];
// biome-ignore format: a list
const LITERALS = [
  '0', '12', '007', '+1', '-1', '1.5', '-0.50', '1e3', '1.E-3', '+1.0e0', 'true', 'FALSE', '""', "'a'", '"#\\n\\""',
  '"""a\n"b"""', "''''a'''", '"\\u00e9\\U0001F333"', '"a"@en', '"a"@en-GB--rtl', '"1"^^:t',
  '"1"^^<http://www.w3.org/2001/XMLSchema#integer>',
];
// biome-ignore format: a table
const FUNCTIONS = [
  ['NOW', 0], ['BNODE', 0], ['BNODE', 1], ['STR', 1], ['uri', 1], ['isURI', 1], ['hasLangDir', 1], ['SHA256', 1],
  ['sameTerm', 2], ['REGEX', 2], ['Regex', 3], ['SUBSTR', 3], ['IF', 3], ['TRIPLE', 3], ['REPLACE', 4],
  ['CONCAT', 0], ['COALESCE', 3], [':f', 1], ['<urn:f>', 2],
] as const;

class Grammar {
  readonly #dice: Dice;
  /** What is left for productions that nest. */
  #fuel = 12;

  constructor(dice: Dice) {
    this.#dice = dice;
  }

  text(): Tokens {
    const operation = (): Tokens => [this.#prologue(), this.#operation()];
    return this.#dice.chance(70)
      ? [this.#prologue(), this.#query()]
      : [this.#list(';', operation), this.#maybe(() => ';')];
  }

  #oneOf(...choices: (() => Tokens)[]): Tokens {
    return this.#dice.pick(choices)();
  }

  #maybe(make: () => Tokens): Tokens {
    return this.#dice.chance(30) ? make() : [];
  }

  #list(separator: Tokens, make: () => Tokens): Tokens {
    return this.#dice
      .several(1, this.#dice.pick([1, 1, 3]), make)
      .map((item, at) => (at > 0 ? [separator, item] : item));
  }

  #deeper(plain: () => Tokens, ...nesting: (() => Tokens)[]): Tokens {
    return this.#dice.chance(40) && this.#fuel-- > 0 ? this.#oneOf(...nesting) : plain();
  }

  #iri = (): Tokens => this.#dice.pick(IRIS);
  #variable = (): Tokens => this.#dice.pick(VARIABLES);
  #literal = (): Tokens => this.#dice.pick(LITERALS);
  #name = (): Tokens => this.#oneOf(this.#iri, this.#variable);
  #property = (): Tokens => this.#oneOf(this.#iri, () => 'a');

  #prologue(): Tokens {
    const declarations = [
      ['PREFIX', ':', '<x/>'],
      ['BASE', '<../y/>'],
      ['VERSION', '"1.2"'],
    ];
    return this.#maybe(() => this.#list([], () => this.#dice.pick(declarations)));
  }

  #path = (): Tokens => {
    const inverse = (): Tokens => this.#maybe(() => '^');
    const member = (): Tokens => [inverse(), this.#property()];
    const primary = (): Tokens =>
      this.#deeper(
        this.#property,
        () => ['(', this.#path(), ')'],
        () => ['!', member()],
        () => ['!', '(', this.#list('|', member), ')'],
      );
    const step = (): Tokens => [inverse(), primary(), this.#maybe(() => this.#dice.pick([...'?*+']))];
    return this.#list('|', () => this.#list('/', step));
  };

  #triples(role: 'pattern' | 'template' | 'data'): Tokens {
    const name = role === 'data' ? this.#iri : this.#name;
    const verb = (): Tokens => this.#oneOf(name, this.#property);
    const blank = (): Tokens => this.#dice.pick(['_:a', '_:b.1', '[]']);
    const term = (): Tokens =>
      this.#oneOf(name, name, name, name, name, name, this.#literal, this.#literal, blank);
    const inTerm = (): Tokens => this.#deeper(term, tripleTerm);
    const tripleTerm = (): Tokens => ['<<(', inTerm(), verb(), inTerm(), ')>>'];
    const reifier = (): Tokens => ['~', this.#oneOf(name, blank, () => [])];
    const inReified = (): Tokens => this.#deeper(term, tripleTerm, reified);
    const reified = (): Tokens => ['<<', inReified(), verb(), inReified(), this.#maybe(reifier), '>>'];
    const compound = (): Tokens =>
      this.#oneOf(
        reified,
        () => ['[', properties(), ']'],
        () => ['(', this.#list([], node), ')'],
      );
    const node = (): Tokens => this.#deeper(term, compound, compound, tripleTerm, () => '()');
    const annotation = (): Tokens =>
      this.#list([], () => this.#oneOf(reifier, () => ['{|', properties(), '|}']));
    const annotated = (): Tokens => [node(), this.#dice.chance(30) ? this.#deeper(() => [], annotation) : []];
    const property = (): Tokens =>
      role === 'pattern' && this.#dice.chance(25)
        ? [this.#path(), this.#list(',', node)]
        : [verb(), this.#list(',', annotated)];
    const properties = (): Tokens => [
      this.#list([';', this.#maybe(() => ';')], property),
      this.#maybe(() => ';'),
    ];
    return [
      this.#list('.', () => this.#deeper(() => [node(), properties()], compound)),
      this.#maybe(() => '.'),
    ];
  }

  #expressions(count: number): Tokens {
    return count === 0
      ? '()'
      : ['(', Array.from({ length: count }, (_, at) => [at > 0 ? ',' : [], this.#expression()]), ')'];
  }

  #call = (): Tokens => {
    const [name, count] = this.#dice.pick(FUNCTIONS);
    return this.#deeper(
      () => [name, this.#expressions(count)],
      () => ['BOUND', '(', this.#variable(), ')'],
      () => [this.#dice.pick(['EXISTS', 'NOT EXISTS']), this.#group()],
    );
  };

  #bracketed = (): Tokens => ['(', this.#expression(), ')'];
  #constraint = (): Tokens => this.#oneOf(this.#bracketed, this.#call);

  #expression = (): Tokens => {
    const plain = (): Tokens => this.#oneOf(this.#name, this.#literal);
    const tripleTerm = (): Tokens => [
      '<<(',
      this.#name(),
      this.#name(),
      this.#deeper(plain, tripleTerm),
      ')>>',
    ];
    const primary = (): Tokens => this.#deeper(plain, this.#bracketed, this.#call, tripleTerm);
    const unary = (): Tokens => [this.#maybe(() => this.#dice.pick(['!', '+', '-', ['!', '!']])), primary()];
    const sum = (): Tokens => this.#deeper(unary, () => [sum(), this.#dice.pick([...'+-*/']), sum()]);
    const relation = (): Tokens =>
      this.#deeper(
        sum,
        () => [sum(), this.#dice.pick(['=', '!=', '<', '>', '<=', '>=']), sum()],
        () => [sum(), this.#dice.pick(['IN', 'NOT IN']), this.#expressions(this.#dice.below(3))],
      );
    const logical = (): Tokens =>
      this.#deeper(relation, () => [logical(), this.#dice.pick(['&&', '||']), logical()]);
    return logical();
  };

  #aggregate = (): Tokens => {
    const distinct = this.#maybe(() => 'DISTINCT');
    return this.#oneOf(
      () => ['COUNT', '(', distinct, '*', ')'],
      () => [
        this.#dice.pick(['count', 'SUM', 'AVG', 'MIN', 'MAX', 'SAMPLE']),
        '(',
        distinct,
        this.#expression(),
        ')',
      ],
      () => [
        'GROUP_CONCAT',
        '(',
        distinct,
        this.#expression(),
        this.#maybe(() => [';', 'SEPARATOR', '=', '"|"']),
        ')',
      ],
    );
  };

  #values = (): Tokens => {
    const cell = (): Tokens =>
      this.#oneOf(
        this.#iri,
        this.#literal,
        () => 'UNDEF',
        () => ['<<(', ':s', 'a', this.#literal(), ')>>'],
      );
    const columns = this.#dice.some(0, 3, VARIABLES);
    const row = (): Tokens => ['(', columns.map(cell), ')'];
    return this.#dice.chance(50)
      ? ['VALUES', this.#variable(), '{', this.#dice.several(0, 3, cell), '}']
      : ['VALUES', '(', columns, ')', '{', this.#dice.several(0, 2, row), '}'];
  };

  #group = (): Tokens => {
    const triples = (): Tokens => (this.#dice.chance(50) ? this.#triples('pattern') : []);
    const element = (): Tokens =>
      this.#oneOf(
        () => this.#list('UNION', this.#group),
        () => [this.#dice.pick(['OPTIONAL', 'minus']), this.#group()],
        () => [this.#dice.pick(['GRAPH', 'SERVICE', ['SERVICE', 'SILENT']]), this.#name(), this.#group()],
        () => ['FILTER', this.#constraint()],
        () => ['BIND', '(', this.#expression(), 'AS', this.#variable(), ')'],
        this.#values,
      );
    if (this.#fuel-- <= 0) return ['{', triples(), '}'];
    if (this.#dice.chance(10)) return ['{', this.#select(), this.#solutions(), '}'];
    return [
      '{',
      triples(),
      this.#dice.several(0, 2, () => [element(), this.#maybe(() => '.'), triples()]),
      '}',
    ];
  };

  #select(): Tokens {
    const assigned = (): Tokens => [
      '(',
      this.#oneOf(this.#expression, this.#aggregate),
      'AS',
      this.#variable(),
      ')',
    ];
    const columns = this.#oneOf(
      () => '*',
      () => this.#list([], () => this.#oneOf(this.#variable, assigned)),
    );
    return ['SELECT', this.#maybe(() => this.#dice.pick(['DISTINCT', 'REDUCED'])), columns];
  }

  #solutions(where: Tokens = [this.#maybe(() => 'WHERE'), this.#group()]): Tokens {
    const key = (): Tokens =>
      this.#oneOf(this.#variable, this.#constraint, () => ['(', this.#expression(), 'AS', '?k', ')']);
    const order = (): Tokens =>
      this.#oneOf(this.#variable, this.#constraint, this.#aggregate, () => [
        this.#dice.pick(['ASC', 'desc']),
        this.#bracketed(),
      ]);
    return [
      where,
      this.#maybe(() => ['GROUP', 'BY', this.#list([], key)]),
      this.#maybe(() => ['HAVING', this.#list([], this.#constraint)]),
      this.#maybe(() => ['ORDER', 'BY', this.#list([], order)]),
      this.#dice.some(0, 2, [
        ['LIMIT', '10'],
        ['OFFSET', '05'],
      ]),
      this.#maybe(this.#values),
    ];
  }

  #dataset(keyword: string): Tokens {
    return this.#maybe(() => this.#list([], () => [keyword, this.#maybe(() => 'NAMED'), this.#iri()]));
  }

  #query(): Tokens {
    const from = this.#dataset('FROM');
    const template = (): Tokens => ['{', this.#dice.chance(90) ? this.#triples('template') : [], '}'];
    return this.#oneOf(
      () => [this.#select(), from, this.#solutions()],
      () => ['ASK', from, this.#solutions()],
      () => ['CONSTRUCT', template(), from, this.#solutions()],
      () => ['CONSTRUCT', from, this.#solutions(['WHERE', template()])],
      () => [
        'DESCRIBE',
        this.#oneOf(
          () => '*',
          () => this.#list([], this.#name),
        ),
        from,
        this.#solutions(this.#maybe(this.#group)),
      ],
    );
  }

  #quads(role: 'template' | 'data'): Tokens {
    const triples = (): Tokens => (this.#dice.chance(50) ? this.#triples(role) : []);
    const name = role === 'data' ? this.#iri : this.#name;
    return [
      '{',
      triples(),
      this.#dice.several(0, 2, () => [
        'GRAPH',
        name(),
        '{',
        triples(),
        '}',
        this.#maybe(() => '.'),
        triples(),
      ]),
      '}',
    ];
  }

  #operation(): Tokens {
    const silent = this.#maybe(() => 'SILENT');
    const graph = (): Tokens => ['GRAPH', this.#iri()];
    const end = (): Tokens => this.#oneOf(graph, this.#iri, () => 'DEFAULT');
    const clauses = (): Tokens =>
      this.#dice
        .pick([['INSERT'], ['DELETE'], ['DELETE', 'INSERT']])
        .map((keyword) => [keyword, this.#quads('template')]);
    return this.#oneOf(
      () => ['LOAD', silent, this.#iri(), this.#maybe(() => ['INTO', graph()])],
      () => [
        this.#dice.pick(['CLEAR', 'DROP']),
        silent,
        this.#oneOf(graph, () => this.#dice.pick(['ALL', 'NAMED', 'DEFAULT'])),
      ],
      () => ['CREATE', silent, graph()],
      () => [this.#dice.pick(['ADD', 'COPY', 'MOVE']), silent, end(), 'TO', end()],
      () => [this.#dice.pick(['INSERT DATA', 'INSERT DATA', 'DELETE DATA']), this.#quads('data')],
      () => ['DELETE WHERE', this.#quads('template')],
      () => [
        this.#maybe(() => ['WITH', this.#iri()]),
        clauses(),
        this.#dataset('USING'),
        'WHERE',
        this.#group(),
      ],
    );
  }
}

function flattened(tokens: Tokens): string[] {
  return typeof tokens === 'string' ? [tokens] : tokens.flatMap(flattened);
}

/** The tokens of a text that follows the grammar, though it may break a rule such as that on deleting. */
export function randomTokens(dice: Dice): string[] {
  return flattened(new Grammar(dice).text());
}

/** The tokens after one is dropped, doubled, or replaced by one of another text. */
export function damaged(dice: Dice, tokens: readonly string[]): string[] {
  const at = dice.below(tokens.length);
  const other = dice.pick(randomTokens(dice));
  return tokens.toSpliced(at, 1, ...dice.pick([[], [tokens[at], tokens[at]], [other], [other, tokens[at]]]));
}
