import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { History } from '../../src/cli/repl/history.ts';
import { LineQueue } from '../../src/cli/repl/line-queue.ts';
import { readStatement } from '../../src/cli/repl/read-statement.ts';
import { isUpdate, onOneLine, withoutTerminator } from '../../src/cli/repl/statement.ts';
import { tempFolder } from '../support.ts';

async function statementsOf(script: string): Promise<string[]> {
  const lines = new LineQueue();
  for (const line of script.split('\n')) lines.push(line);
  lines.end();
  const input = { name: 'script', lines, prompt() {}, close() {} };
  const statements: string[] = [];
  for (;;) {
    const source = await readStatement(input, new AbortController().signal);
    if (!source) return statements;
    statements.push(source.text);
  }
}

test.each([
  'SELECT *\nWHERE {\n\n  ?s ?p ?o\n}\nORDER BY\n?s\n# few\n\nLIMIT 5',
  'SELECT (EXISTS { ?s ?p ?o } AS ?x)\n{}',
  'SELECT * {} VALUES ?x\n{ 1 }',
  'ASK { ?s <urn:a#b> "}" # }\n. ?s ex:a\\) \'{\' FILTER(?a < 5) }',
  'ASK { ?s ?p """a\n}\n\n"\n""" }',
  'CONSTRUCT { ?s ?p ?o }\nWHERE { ?s ?p ?o }',
  'DESCRIBE ?s\nWHERE { ?s ?p ?o }',
  'PREFIX a: <urn:> DELETE { ?s ?p 1 }\nINSERT { ?s ?p 2 }\nWHERE { ?s ?p 1 }',
  'CLEAR ALL\n; INSERT DATA {}',
  'SELECT nonsense;',
  'DESCRIBE values:a:b',
  'SELECT # {\n* { ?s a:b:c\n.5\nLATERAL # }\n{ BIND(ADJUST(?t, ?z) AS ?u) } }',
  'ASK { ( }',
  'PREFIX a: <urn:>',
  '.format csv',
  '.explain SELECT * {\n}',
  'g.V("(")\n  .out()\n  // all\n  .all()',
  'g.V().filter(regex(/\\(/)).all()',
  'var a = g.V();\nvar b = a\n.out()\nb.all()',
])('%j is one statement', async (text) => {
  expect(await statementsOf(`${text}\nASK {}\n${text}`)).toEqual([text, 'ASK {}', text]);
});

test('a statement of very many lines is read in linear time', async () => {
  const text = `INSERT DATA {\n${'<urn:s> <urn:p> "o" .\n'.repeat(20_000)}}`;
  expect(await statementsOf(text)).toEqual([text]);
});

test('only a semicolon that ends the statement is dropped', () => {
  expect(withoutTerminator('ASK {}; # done')).toBe('ASK {}');
  expect(withoutTerminator('CLEAR ALL; CLEAR ALL # ;')).toBe('CLEAR ALL; CLEAR ALL # ;');
});

test('an update is known by its first keyword', () => {
  expect(isUpdate('PREFIX select: <urn:> # ASK\ninsert data {}')).toBe(true);
  expect(isUpdate('PREFIX insert: <urn:> SELECT*{}')).toBe(false);
});

test('a statement means the same on one line', () => {
  expect(onOneLine('ASK { # why\n  ?s <urn:#> """a\nb"""\n}')).toBe('ASK { ?s <urn:#> """a\\nb""" }');
  expect(onOneLine('var a = g.V() // all\n  .out()\na.all()')).toBe('var a = g.V() .out(); a.all()');
});

test('history is private, skips repeats, and does not grow without end', () => {
  const file = join(tempFolder(), 'history');
  const history = new History(file);
  for (let count = 0; count < 5000; count++) history.add(`ASK ${count >> 1}`);
  expect(new History(file).entries).toEqual(history.entries);
  expect(history.entries.slice(0, 2)).toEqual(['ASK 2499', 'ASK 2498']);
  expect(readFileSync(file, 'utf8').split('\n')).toHaveLength(1001);
  expect(statSync(file).mode & 0o077).toBe(0);
});
