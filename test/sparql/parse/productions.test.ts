import { describe, expect, test } from 'vitest';
import { Pacer } from '../../../src/pacer.ts';
import { parse, parserOf } from '../../../src/sparql/parse/parse.ts';
import type { DataOperation, Filter } from '../../../src/sparql/parse/syntax.ts';
import { isBlankLabel } from '../../../src/value/blank-label.ts';
import { iri } from '../../../src/value/construct.ts';
import { defaultGraph } from '../../../src/value/value.ts';
import { operationsOf, parsed, printed, printedTriples, queryOf } from './support.ts';

async function triplesOf(text: string) {
  const { where } = await queryOf(`ASK { ${text} }`);
  return printedTriples(where.flatMap((element) => (element.kind === 'triples' ? element.triples : [])));
}

describe('terms', () => {
  test.each([
    [':shelf:4', ':shelf:4'],
    ['::', '::'],
    [':a.b.', ':a.b'],
    [':a\\.b\\.', ':a.b.'],
    [':%C3%a9-', ':%C3%a9-'],
    [':1é·𐐀', ':1é·𐐀'],
    ['<e:\\u00e9\\U0001F333>', ':é🌳'],
    ['$x', '?x'],
    ['_:a.b.', '_:a.b'],
    ['.5', '".5"^^decimal'],
    ['-.5e+1', '"-.5e+1"^^double'],
    ['1.e0', '"1.e0"^^double'],
    ['1.', '1'],
    ['+1', '"+1"^^integer'],
    ['tRuE.', 'true'],
    [`'\\t\\b\\n\\r\\f\\"\\'\\\\'`, `"\\t\\b\\n\\r\\f\\"'\\\\"`],
    ['"\\u005Cn"', '"\\\\n"'],
    ['"""a""b\n#c\\""""', '"a\\"\\"b\\n#c\\""'],
    ['""', '""'],
    ['"a" # c\n @EN-gb--rtl', '"a"@en-gb--rtl'],
    ['"a" ^^ :t', '"a"^^:t'],
    ['"7"^^<http://www.w3.org/2001/XMLSchema#integer>', '7'],
    ['( # c\n )', 'nil'],
    ['[ # c\r ]', '_:[0]'],
    ['<<(:a a<<(:b :c 1)>>)>>', '<<( :a type <<( :b :c "1"^^integer )>> )>>'],
    ['<<( 1 :p ?o )>>', '(<< 1 :p ?o)'],
  ])('%j is read', async (text, expected) => {
    expect(await triplesOf(`?s ?p ${text}`)).toBe(`?s ?p ${expected}`);
  });

  test('escapes are undone wherever in a long string they fall', async () => {
    const value = Array.from({ length: 600 }, (_, length) => `${'x'.repeat(length)}\n\\`).join('');
    const { where } = await queryOf(`ASK { FILTER (${JSON.stringify(value)}) }`);
    expect(where).toMatchObject([{ condition: { value } }]);
  });
});

describe('the prologue', () => {
  test('a declaration holds from its place on, and overrides the options', async () => {
    const text = 'LOAD :a ; BASE <../c/> PREFIX : <d#> VERSION "1.2" LOAD :a ; LOAD <e>';
    const options = { prefixes: Object.freeze({ '': 'e:' }), base: 'http://x.test/a/b' };
    expect(await parse(parserOf(text, options), new Pacer())).toMatchObject({
      operations: ['e:a', 'http://x.test/c/d#a', 'http://x.test/c/e'].map((value) => ({ source: { value } })),
    });
  });

  test('what the options give is checked', async () => {
    await expect(
      parse(parserOf('LOAD a:b', { prefixes: { a: 'no scheme' } }), new Pacer()),
    ).rejects.toMatchObject({
      code: 'SYNTAX',
      column: 6,
    });
    expect(() => parserOf('', { base: 'b' })).toThrow(expect.objectContaining({ code: 'INVALID_VALUE' }));
  });

  test.each(['', '\ufeff', ' # c', 'PREFIX a: <a:>'])('%j is an update with no operations', async (text) => {
    expect(await parsed(text)).toEqual({ form: 'update', operations: [] });
  });
});

describe('triples', () => {
  test.each([
    ['?s :p 1, 2 ;; a ?c ; .', '?s :p 1 . ?s :p 2 . ?s type ?c'],
    ['?s :p [ :q ?x ] ; :r ?y', '?s :p _:[0] . _:[0] :q ?x . ?s :r ?y'],
    ['[ :q ?x ] :p ?y . [ :r ?z ]', '_:[0] :q ?x . _:[0] :p ?y . _:[1] :r ?z'],
    [
      '(?a [ :p ?b ])',
      '_:[0] first ?a . _:[0] rest _:[1] . _:[1] first _:[2] . _:[2] :p ?b . _:[1] rest nil',
    ],
    ['<< ?a :p << ?b :q ?c ~ :r >> >>', '_:[0] reifies (<< ?a :p :r) . :r reifies (<< ?b :q ?c)'],
    [
      '?s :p ?o ~ :r {| :a 1 |} {| :b 2 |}',
      '?s :p ?o . :r reifies (<< ?s :p ?o) . :r :a 1 . _:[0] reifies (<< ?s :p ?o) . _:[0] :b 2',
    ],
    ['?s ^:a*/:b|(:c|a)+/:d? ?o', '?s (| (/ (^ (* :a)) :b) (/ (+ (| :c type)) (? :d))) ?o'],
    [
      '?s !(:a|^a)|!^:b|!() ?o',
      '?s (| (! (forward :a) (backward type)) (! (forward) (backward :b)) (! (forward) (backward))) ?o',
    ],
    ['?s ((:p)) ?o', '?s :p ?o'],
    ['?s a1e3;a1e-3', '?s type "1e3"^^double . ?s type "1e-3"^^double'],
    ['?s :p?o', '?s :p ?o'],
    ['?s :p+1', '?s :p "+1"^^integer'],
  ])('%s', async (text, expected) => {
    expect(await triplesOf(text)).toBe(expected);
  });
});

describe('expressions', () => {
  test.each([
    ['?a+1', '(+ ?a 1)'],
    ['?a -1', '(- ?a 1)'],
    ['?a - -1', '(- ?a -1)'],
    ['1-2*3', '(- 1 (* 2 3))'],
    ['8/2/2', '(/ (/ 8 2) 2)'],
    ['8-2-2+1', '(+ (- (- 8 2) 2) 1)'],
    ['-?a*+?b', '(* (uminus ?a) (uplus ?b))'],
    ['!!?a = ?b', '(= (! (! ?a)) ?b)'],
    ['?a || ?b && ?c && ?d || ?e', '(|| ?a (&& ?b ?c ?d) ?e)'],
    ['?a<?b', '(< ?a ?b)'],
    ['?a< ?b&&?c>=?d', '(&& (< ?a ?b) (>= ?c ?d))'],
    ['?a IN (1, 2)', '(in ?a 1 2)'],
    ['?a not # c\n in ( )', '(notin ?a)'],
    ['NOT # c\n EXISTS {}', '(not exists)'],
    [':f()', '(e:f)'],
    [':f(DISTINCT ?a, 1)', '(e:f distinct ?a 1)'],
    ['isURI(Uri(?a))', '(isiri (iri ?a))'],
    ['ADJUST(?a, ?b)', '(adjust ?a ?b)'],
    ['bound(?a)', '(bound ?a)'],
    ['COUNT(DISTINCT *) + Sum(?a)', '(+ (count distinct) (sum ?a))'],
    ['<<( :a a <<( ?s ?p 1 )>> )>>', '(triple :a type (triple ?s ?p 1))'],
  ])('%j is %s', async (text, expected) => {
    const { where } = await queryOf(`ASK { FILTER (${text}) }`);
    expect(printed((where[0] as Filter).condition)).toBe(expected);
  });

  test('an operator is placed at its sign, and a call at its name', async () => {
    expect((await queryOf('ASK{FILTER(?a -1||STR(?b)||?c)}')).where).toMatchObject([
      { at: 4, condition: { at: 16, args: [{ at: 14, args: [{ at: 11 }, {}] }, { at: 18 }, { at: 27 }] } },
    ]);
  });
});

describe('queries', () => {
  test('a group keeps its elements in order', async () => {
    const { where } = await queryOf(`ASK { ?a ?b ?c FILTER (1) . ?a ?b ?c {} {} UNION {} UNION {} OPTIONAL {}
      MINUS {} LATERAL { SELECT * {} } GRAPH ?g {} SERVICE SILENT :s {} BIND (1 AS ?x) VALUES ?y { UNDEF } }`);
    expect(where.map(({ kind }) => kind).join(' ')).toBe(
      'triples filter triples group union optional minus lateral graph service bind values',
    );
    expect(where[7]).toMatchObject({ group: [{ kind: 'select', select: { projection: '*' } }] });
  });

  test('every clause of SELECT has its field', async () => {
    expect(
      await parsed(`SELECT REDUCED ?a (GROUP_CONCAT(?b; separator="|") AS ?c) FROM :d FROM NAMED :n {}
        GROUP BY ?a (1 AS ?k) HAVING (1) (2) ORDER BY DESC(?a) ?c OFFSET 2 LIMIT 0 VALUES (?x ?y) { (1 UNDEF) }`),
    ).toMatchObject({
      form: 'select',
      at: 15,
      modifier: 'reduced',
      projection: [{ target: { name: 'a' } }, { target: { name: 'c' }, value: { separator: '|' } }],
      dataset: { default: [iri('e:d')], named: [iri('e:n')] },
      groupBy: [{ value: { name: 'a' } }, { target: { name: 'k' } }],
      having: [{ kind: 'filter' }, { kind: 'filter' }],
      orderBy: [{ isDescending: true }, { isDescending: false }],
      offset: 2,
      limit: 0,
      values: { rows: [[{ value: 1n }, undefined]] },
    });
  });

  test('the short forms are filled in', async () => {
    const triples = [{ predicate: iri('e:p') }];
    expect(await parsed('CONSTRUCT WHERE { ?s :p ?o }')).toMatchObject({
      template: triples,
      where: [{ triples }],
    });
    expect(await parsed('DESCRIBE :a')).toMatchObject({ where: [], offset: 0, limit: Infinity });
  });

  test('tokens need no space between them', async () => {
    expect(
      await parsed('\ufeffSELECTDISTINCT*WHERE{?s a?c.?s?p trueFILTERBOUND(?s)}ORDERBY?s LIMIT10OFFSET5'),
    ).toMatchObject({
      modifier: 'distinct',
      where: [{ triples: [{}, { object: { value: true } }] }, { kind: 'filter' }],
      limit: 10,
      offset: 5,
    });
  });

  test('a keyword is a prefix where a colon follows', async () => {
    expect(await parsed('PREFIX a: <e:> PREFIX true.select: <e:> ASK { a:a a true.select:x }')).toMatchObject(
      {
        where: [{ triples: [{ subject: iri('e:a'), object: iri('e:x') }] }],
      },
    );
  });
});

describe('updates', () => {
  test('data is quads, with valid labels that no two blank nodes share', async () => {
    const text = 'INSERT # c\n DATA { _:m0 :p [], _:0 GRAPH :g { _:m0 :p <<( [] :p 1 )>> } . :s :p 1 }';
    const [{ quads, ...rest }] = (await operationsOf(text)) as DataOperation[];
    expect(rest).toEqual({ kind: 'insertData', hasBlankNodes: true, misfit: undefined });
    expect(quads.map(({ graph }) => graph)).toEqual([defaultGraph, defaultGraph, iri('e:g'), defaultGraph]);
    const labels = [quads[0].subject, quads[0].object, quads[1].object].map(({ value }) => value as string);
    expect(new Set(labels.filter(isBlankLabel)).size).toBe(3);
    expect(quads[2]).toMatchObject({ subject: quads[0].subject, object: { kind: 'triple' } });
  });

  test.each([
    ['1 :p 2', 22],
    [':s :p <<( 1 :p 2 )>>', 28],
    ['<<( :s :p 1 )>> :p 2', 22],
  ])('%s is set apart, as it is not RDF', async (triple, at) => {
    expect(await operationsOf(`DELETE DATA {:s :p 1. ${triple}}`)).toMatchObject([
      { quads: [{ subject: iri('e:s') }], hasBlankNodes: false, misfit: { at } },
    ]);
  });

  test('DELETE WHERE is its own pattern', async () => {
    const triple = { subject: iri('e:s'), predicate: iri('e:p'), object: iri('e:o') };
    const triples = { kind: 'triples', triples: [triple] };
    expect(await operationsOf('DELETE WHERE { :s :p :o GRAPH :g { :s :p :o } }')).toEqual([
      {
        kind: 'modify',
        deletes: [triple, { ...triple, graph: iri('e:g') }],
        inserts: [],
        where: [triples, { kind: 'graph', name: iri('e:g'), group: [triples] }],
        dataset: { default: [], named: [] },
      },
    ]);
  });

  test('each operation has the base of its place', async () => {
    const text =
      'BASE <a:> WITH :w DELETE {} INSERT { [] :p 1 } USING NAMED :n WHERE {} ; BASE <b:> INSERT {} WHERE {};';
    expect(await operationsOf(text)).toMatchObject([
      { base: iri('a:'), within: iri('e:w'), inserts: [{}], dataset: { named: [iri('e:n')] } },
      { base: iri('b:'), within: undefined },
    ]);
  });

  test('the operations on graphs', async () => {
    const [a, b] = [iri('e:a'), iri('e:b')];
    const text =
      'LOAD SILENT :a INTO GRAPH :b; DROP SILENT NAMED; CLEAR GRAPH :a; CREATE GRAPH :a; MOVE DEFAULT TO :b';
    expect(await operationsOf(text)).toEqual([
      { kind: 'load', source: a, target: b, isSilent: true },
      { kind: 'clear', graphs: 'named' },
      { kind: 'clear', graphs: a },
      { kind: 'create', graph: a, isSilent: false },
      { kind: 'move', source: defaultGraph, target: b, isSilent: false },
    ]);
  });
});
