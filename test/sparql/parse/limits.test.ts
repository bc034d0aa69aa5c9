import { describe, expect, test } from 'vitest';
import { Pacer } from '../../../src/pacer.ts';
import { faultOf, operationsOf, parsed } from './support.ts';

/** What goes before, what opens a level, the innermost part, what closes a level, and what goes after. */
const NESTINGS = [
  ['ASK {', '{', '', '}', '}'],
  ['ASK {', 'OPTIONAL {', '', '}', '}'],
  ['ASK {', '{} UNION {', '', '}', '}'],
  ['ASK {', 'GRAPH ?g {', '', '}', '}'],
  ['ASK {', 'SELECT * {', '', '}', '}'],
  ['ASK {', '{ SELECT * WHERE {', '', '} }', '}'],
  ['ASK {', 'FILTER NOT EXISTS {', '', '}', '}'],
  ['ASK {', 'FILTER (?a || ?b && 1 = 2 + 3 * !EXISTS {', '', '})', '}'],
  ['ASK {', 'SELECT (EXISTS {', '', '} AS ?a) {}', '}'],
  ['ASK { FILTER (', '(', '1', ')', ') }'],
  ['ASK { FILTER (', '-(1 + ', '1', ')', ') }'],
  ['ASK { FILTER (', '!', '1', '', ') }'],
  ['ASK { FILTER (', 'STR(', '1', ')', ') }'],
  ['ASK { FILTER (', ':f(1, ', '1', ')', ') }'],
  ['ASK { FILTER (', '1 IN (', '1', ')', ') }'],
  ['ASK { FILTER (', '<<( ?s ?p ', '1', ')>>', ') }'],
  ['ASK { ?s ', '^(:p/', ':p', ')*', '?o }'],
  ['ASK { ?s ?p ', '(', '1', ')', '}'],
  ['INSERT DATA { :s :p ', '[ :p ', '1', ']', '}'],
  ['ASK { ?s ?p ', '<< ?s ?p ', '1', '>>', '}'],
  ['ASK { ?s ?p ', '<<( ?s ?p ', '1', ')>>', '}'],
  ['ASK { ?s ?p 1 ', '{| :p 1 ', '', '|}', '}'],
];

describe.each(NESTINGS)('%s %s…', (before, open, inner, close, after) => {
  const nestedBy = (levels: number) => before + open.repeat(levels) + inner + close.repeat(levels) + after;

  test('nests 512 deep, and far deeper is a LIMIT with a place', async () => {
    await parsed(nestedBy(512));
    expect(await faultOf(nestedBy(100_000))).toMatchObject({
      code: 'LIMIT',
      line: 1,
      column: expect.any(Number),
    });
  });
});

test('the limit is placed at the first bracket too many', async () => {
  expect((await faultOf(`ASK {\n${'{'.repeat(513)}`)).message).toBe(
    'Line 2, column 513: The text is nested too deeply: at most 512 levels may be open.',
  );
});

test('a triple term that is a value nests as deep as values do', async () => {
  const nestedBy = (levels: number) =>
    `INSERT DATA { :s :p ${'<<( :s :p '.repeat(levels)}1${')>>'.repeat(levels)} }`;
  await parsed(nestedBy(128));
  expect(await faultOf(nestedBy(129))).toMatchObject({ code: 'LIMIT', column: 21 });
});

test('an integer that would take long to convert is a LIMIT', async () => {
  expect(await faultOf(`ASK { ?s ?p ${'7'.repeat(250_001)} }`)).toMatchObject({ code: 'LIMIT', column: 13 });
});

test('a short text cannot make gigabytes of IRIs', async () => {
  const text = `PREFIX : <e:${'x'.repeat(2 ** 20)}> DESCRIBE ${':a '.repeat(1000)}`;
  expect(await faultOf(text)).toMatchObject({ code: 'LIMIT', message: expect.stringContaining('512 Mi') });
});

/** Is always due, and notes how often it is asked to pause. */
class CountingPacer extends Pacer {
  pauses = 0;

  override get due(): boolean {
    return true;
  }

  override async pause(): Promise<void> {
    this.pauses++;
  }
}

/** What goes before, what is repeated, and what goes after. `#` is the count so far. */
const CHAINS = [
  ['', 'PREFIX p#: <e:> ', ''],
  ['', 'CLEAR ALL;', ''],
  ['', 'INSERT DATA { _:b# :p 1 };', ''],
  ['INSERT DATA {', ':s :p 1 .', '}'],
  ['INSERT DATA {', 'GRAPH :g {}', '}'],
  ['DELETE WHERE {', '?s :p 1 GRAPH ?g { ?s :p 1 }', '}'],
  ['ASK { ?s ?p 1', ',1', '}'],
  ['ASK { ?s ?p 1', ';a 1', '}'],
  ['ASK { ?s ?p 1', ';', '}'],
  ['ASK { ?s ?p 1', '~', '}'],
  ['ASK { ?s ?p (', 'true-1', ')}'],
  ['ASK { ?s :p', '/:p', ' 1 }'],
  ['ASK { ?s :p', '|:p', ' 1 }'],
  ['ASK { ?s !(:p', '|:p', ') 1 }'],
  ['ASK { {}', 'UNION{}', '}'],
  ['ASK {', 'VALUES(){}', '}'],
  ['ASK { OPTIONAL { { VALUES ?a {', '1 ', '} } } }'],
  ['ASK { FILTER EXISTS { VALUES () {', '()', '} } }'],
  ['ASK { VALUES (', '?v#', ') {} }'],
  ['ASK { FILTER (1', '||1', ') }'],
  ['ASK { FILTER (1', '&&1', ') }'],
  ['ASK { FILTER (1', '+1', ') }'],
  ['ASK { FILTER (1', '*1', ') }'],
  ['ASK { FILTER (1 IN (1', ',1', ')) }'],
  ['SELECT', '?a', '{}'],
  ['DESCRIBE', '?a', ''],
  ['ASK', ' FROM :g', '{}'],
  ['ASK {} GROUP BY', '?a', ''],
  ['ASK {} HAVING', '(1)', ''],
  ['ASK {} ORDER BY', '?a', ''],
];

test.each(CHAINS)('%s %s… is a loop that offers to pause', async (before, link, after) => {
  const links = Array.from({ length: 30_000 }, (_, count) => link.replace('#', String(count)));
  const text = before + links.join('') + after;
  const pacer = new CountingPacer();
  await parsed(text, pacer);
  expect(pacer.pauses).toBeGreaterThanOrEqual(Math.floor(text.length / 10_000));
});

test('130,000 triples of data parse while other work goes on', async () => {
  let hasRun = false;
  setImmediate(() => {
    hasRun = true;
  });
  const [operation] = await operationsOf(`INSERT DATA { ${':s :p "o" . '.repeat(130_000)} }`);
  expect(operation).toHaveProperty('quads.length', 130_000);
  expect(hasRun).toBe(true);
});

test('a signal or a timeout stops a long text', async () => {
  const text = `ASK { { VALUES ?a { ${'1 '.repeat(2_000_000)} } } }`;
  const controller = new AbortController();
  setImmediate(() => controller.abort());
  await expect(parsed(text, new Pacer({ signal: controller.signal }))).rejects.toMatchObject({
    code: 'ABORTED',
  });
  await expect(parsed(text, new Pacer({ timeoutMs: 1 }))).rejects.toMatchObject({ code: 'TIMEOUT' });
});

test.each([
  ['INSERT', ' ', '{} WHERE {}'],
  ['INSERT', '#\r', 'DATA {}'],
  ['ASK { ?s ?p "', 'x', '" }'],
  ['ASK { ?s ?p "', '\\n', '" }'],
  ['ASK { ?s ?p """', '""\n', '""" }'],
  ['ASK { ?s ?p <e:', 'x', '> }'],
  ['ASK { ?s ?p :', 'x.:\\.', ' }'],
  ['ASK { ?s ?p ?', 'é', ' }'],
  ['ASK { ?s ?p .', '5', ' }'],
])('%j and millions of %j parse', async (before, filling, after) => {
  await parsed(before + filling.repeat(2_000_000) + after);
});
