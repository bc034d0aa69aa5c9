import { describe, expect, test } from 'vitest';
import { blank, formatValue, lang, open, quad, typed } from '../../src/index.ts';
import { codeOf, failureOf } from '../support.ts';
import { linesOf, org, readBeside, storeOf } from './support.ts';

interface Case {
  name: string;
  steps: string;
  expect: (string | Record<string, string>)[];
  ordered?: boolean;
}

const { cases } = JSON.parse(readBeside('traversals.json')) as { cases: Case[] };

/** In these scripts `<a>` is short for the IRI in the sample graph. */
const expand = (script: string): string => script.replace(/<(\w+)>/g, '<http://example.org/$1>');
const run = async (script: string): Promise<string[]> => linesOf((await storeOf()).gizmo(expand(script)));

describe.each([
  ['as written', (text: string) => text],
  [
    'with capitalised names',
    (text: string) => text.replace(/\.[a-z](?=\w*\()/g, (start) => start.toUpperCase()),
  ],
])('the cases, %s', (_, spell) => {
  test.each(cases)('$name', async ({ steps, expect: expected, ordered }) => {
    const canonical = (rows: Record<string, string>[]): string[] => {
      const lines = rows.map((row) => JSON.stringify(Object.entries(row).sort()));
      return ordered ? lines : lines.sort();
    };
    const rows = await (await storeOf()).gizmo(spell(steps)).toArray();
    const found = rows.map((row) =>
      Object.fromEntries(Object.entries(row).map(([name, value]) => [name, formatValue(value)])),
    );
    expect(canonical(found)).toEqual(
      canonical(expected.map((row) => (typeof row === 'string' ? { id: row } : row))),
    );
  });
});

describe('a script', () => {
  test.each<[string, string[]]>([
    ['g.V("<e>").tag("x").out("<knows>")', ['a x=e']],
    ['var m = g.M().out("<knows>"); const e = graph.V(`<e>`)\n// next\np = e.follow(m);; p.all();', ['a']],
    ['let to = ["<d>", ["<e>"]]; g.V(to).order().toArray()', ['d', 'e']],
    ['g.V("<a>").all(); g.V("<b>").toArray(); g.V("<c>").all(); g.V("<d>").count()', ['a', 'c', '1']],
    [
      'var n = g.V("<a>").count(); g.emit(n); g.emit(null); g.emit(["x", -2, -0.5, true])',
      ['1', 'x', '-2', '-0.5', 'true'],
    ],
    ['g.emit(9007199254740993)', ['9007199254740993']],
    ['g.V("<a>").tag("x").toValue()', ['a']],
    ['g.V("<nobody>").toValue()', []],
    ['g.V("<nobody>").count()', ['0']],
    ['g.V("<a>").out([])', []],
    ['g.V("<a>").limit(0)', []],
    ['g.V("<a>").toArray(0)', []],
    ['g.V("<a>").skip(-1).limit(-1).getLimit(0)', ['a']],
    ['g.V("<e>").followRecursive("<knows>", 0).count()', ['5']],
    ['g.V().filter(regex(/^ADA$/i))', ['Ada']],
    ['g.V("<a>").tag("__proto__", "constructor")', ['a __proto__=a constructor=a']],
    ['var __proto__ = g.V("<a>"); __proto__', ['a']],
  ])('%s gives %j', async (script, expected) => {
    expect(await run(script)).toEqual(expected);
  });

  test('reads values by their written form or from the helpers', async () => {
    const objects = [blank('n'), lang('a"b', 'en'), typed('07', org('code')), '<b>', 7];
    const store = await storeOf(objects.map((object) => quad(org('s'), org('p'), object)));
    for (const values of [
      `"_:n", '"a"b"@EN', '"07"^^<code>', str("<" + "b>"), '"7"^^<http://www.w3.org/2001/XMLSchema#integer>'`,
      `bnode("n"), lang('a"b', "en"), typed("07", "<code>"), raw('"<" + "b>"'), raw('"7"^^<http://www.w3.org/2001/XMLSchema#integer>')`,
    ]) {
      const script = expand(`g.V(${values}).count()`).replace('" + "', '');
      expect(await linesOf(store.gizmo(script))).toEqual(['5']);
    }
  });

  test('expands the prefixes of the options, its own and the default ones', async () => {
    const script =
      'g.addDefaultNamespaces(); g.addNamespace("b", "urn:own:"); [g.IRI("a:x"), g.IRI("b:x"), g.IRI("rdf:type"), g.IRI("urn:x")]';
    const rows = await (await storeOf()).gizmo(script, { prefixes: { a: 'urn:a:', b: 'urn:b:' } }).toArray();
    expect(rows.map(({ id }) => id.value)).toEqual([
      'urn:a:x',
      'urn:own:x',
      'http://www.w3.org/1999/02/22-rdf-syntax-ns#type',
      'urn:x',
    ]);
  });

  test('reads one snapshot throughout', async () => {
    const store = await storeOf();
    let rows = 0;
    for await (const _ of store.gizmo(expand('g.V("<a>").all(); g.V("<b>").all()')))
      if (rows++ === 0) await store.clear();
    expect(rows).toBe(2);
  });

  test('is explained, a plan for each result', async () => {
    const script = expand('g.V("<a>").out("<knows>").all(); g.V("<b>").out("<age>")');
    const text = await (await storeOf()).explain(script, { language: 'gizmo', analyze: true });
    expect(text.split('\n\n')).toEqual([expect.stringContaining('knows'), expect.stringContaining('age')]);
  });

  test('obeys its signal and its timeout', async () => {
    const store = await storeOf();
    expect(await codeOf(store.gizmo('g.V()', { signal: AbortSignal.abort() }).toArray())).toBe('ABORTED');
    expect(await codeOf(store.gizmo(`g.V()${'.both()'.repeat(30)}.all()`, { timeoutMs: 20 }).toArray())).toBe(
      'TIMEOUT',
    );
  });
});

describe('an error', () => {
  test.each<[script: string, named: string, column: number]>([
    ['g.V().forEach(function (row) {})', 'a function', 15],
    ['g.V().map(() => 1)', 'a function', 11],
    ['(function () {})()', 'a function', 2],
    ['for (;;) {}', '"for" loop', 1],
    ['while (true) {}', '"while" loop', 1],
    ['if (g) g.V()', 'an if statement', 1],
    ['g.V(1 + 2)', 'the operator +', 5],
    ['g.V(-g)', 'the operator -', 5],
    ['var n = 1; n += 1', 'the operator +=', 12],
    ['g?.V()', 'the operator ?.', 1],
    ['new Date()', 'the operator new', 1],
    ['g.V(...[1])', 'spread', 5],
    ['g.V([1, , 2])', 'a gap', 5],
    ['g.V({})', 'an object literal', 5],
    ['g.V(`$' + '{g}`)', 'a template', 5],
    ['var { V } = g', 'destructuring', 5],
    ['this.g', 'the property "g"', 6],
    ['g.__proto__', '"__proto__"', 3],
    ['g.V = 1', 'an assignment to a property', 1],
    ['g["V"]()', 'a computed property', 3],
    ['g.constructor("return 1")', '"constructor"', 3],
    ['g.V().toString()', '"toString"', 7],
    ['g.V().append(1)', '"append"', 7],
    ['"a".concat("b")', '"concat" cannot be called on the string', 5],
    ['g.V().count().out()', 'the result of a final', 15],
    ['eval("1")', '"eval"', 1],
    ['import("node:fs")', 'an import expression', 1],
    ['process.exit()', '"process" is not defined', 1],
    ['g.V().out(', 'Unexpected token', 11],
    ['var p = g.V()', 'no result', 14],
  ])('in %s names %s, with its place', async (script, named, column) => {
    expect(await failureOf(run(`// first line\n${script}`))).toMatchObject({
      code: 'SYNTAX',
      line: 2,
      column,
      message: expect.stringContaining(named),
    });
  });

  test.each([
    ['g.V().limit("1")', 'limit takes a whole number'],
    ['g.V().order("x")', 'no arguments'],
    ['g.V().filter()', 'at least one filter'],
    ['g.V().filter(1)', 'filters such as'],
    ['g.V().follow(g.V())', 'a morphism'],
    ['g.V().and(g.M())', 'a path'],
    ['g.M().out().all()', 'not a morphism'],
    ['g.M().out()', 'not a morphism'],
    ['g.V(g.V().toArray())', 'the result of a final'],
    ['g.V().tag("id")', '"id"'],
    ['g.V().back("x")', 'No earlier step sets the tag "x"'],
  ])('in the arguments of %s says what is wanted', async (script, message) => {
    expect(await failureOf(run(script))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      line: 1,
      message: expect.stringContaining(message),
    });
  });

  test('in a value has its place', async () => {
    expect(await failureOf(run('g.V("</en/tea>")'))).toMatchObject({
      code: 'INVALID_VALUE',
      line: 1,
      column: 3,
    });
  });

  test('comes before any row, wherever it stands', async () => {
    expect(await codeOf((await storeOf()).gizmo('g.V().all(); g.V().oot()').first())).toBe('SYNTAX');
  });

  test.each([
    ['nested arrays', `g.V(${'['.repeat(200)}${']'.repeat(200)})`],
    ['more nesting than the stack holds', `${'('.repeat(100_000)}g${')'.repeat(100_000)}`],
    ['an endless chain', `g.V()${'.out()'.repeat(50_000)}`],
    ['a doubled path', `p = g.V();${'p = p.or(p);'.repeat(60)} p`],
    [
      'a doubled morphism',
      `m = g.M().out();${'m = g.M().followR(m).followR(m);'.repeat(60)} g.V().follow(m)`,
    ],
    ['a deep morphism', `m = g.M().out();${'m = g.M().follow(m);'.repeat(20_000)} g.V().followR(m)`],
    ['a doubled context', `p = g.V();${'p = g.V().labelContext(p).out().out();'.repeat(60)} p`],
    ['a doubled array', `a = [1];${'a = [a, a];'.repeat(60)} g.V(a)`],
    ['a long text used often', `a = ["${'x'.repeat(500_000)}"];${'a = [a, a];'.repeat(12)} g.V(a)`],
    ['a long script', ' '.repeat(1_000_001)],
  ])('for %s is LIMIT', async (_, script) => {
    expect(await codeOf(run(script))).toBe('LIMIT');
  });
});

test('a base resolves relative IRIs, and text is refused as a predicate', async () => {
  const store = await open();
  await store.load('<a> <name> "A" .', { base: 'https://example.org/' });
  const rows = store.gizmo('g.V("A").in("<name>").is(iri("a"), g.IRI("b")).all()', {
    base: 'https://example.org/',
  });
  expect((await rows.first())?.id.value).toBe('https://example.org/a');
  await expect(store.gizmo('g.V("A").in("name").all()').first()).rejects.toThrow('takes an IRI');
});
