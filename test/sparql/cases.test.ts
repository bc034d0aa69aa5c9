/** Queries and updates as people write them. In `cases.json`, `expected` has the rows, or else all the quads. */
import { expect, test } from 'vitest';
import { formatValue, type Store, type Value } from '../../src/index.ts';
import cases from './cases.json' with { type: 'json' };
import { prefixes, storeOf } from './support.ts';

function spelled(value: Value): string {
  if (value.kind === 'int' || value.kind === 'bool') return String(value.value);
  return formatValue(value)
    .replace(/<http:\/\/t\.example\/(.*?)>/, ':$1')
    .replace(/\^\^<.*#(\w+)>$/, '^^$1');
}

async function answerTo(store: Store, text: string | undefined): Promise<string[]> {
  if (!text) {
    const quads = await store.match().toArray();
    return quads.map(({ subject, predicate, object }) => [subject, predicate, object].map(spelled).join(' '));
  }
  const result = await store.query(text, { prefixes });
  if (result.form !== 'select') return [String(result.form === 'ask' && result.answer)];
  const rows = (await result.rows.toArray()).map((row) =>
    Object.keys(row)
      .sort()
      .map((name) => `${name}=${spelled(row[name])}`)
      .join(' '),
  );
  return /ORDER BY[^}]*$/.test(text) ? rows : rows.sort();
}

test.each(cases)('$name', async ({ data = '', query, update, then, expected }) => {
  const store = await storeOf(data);
  if (update) await store.update(update, { prefixes });
  expect((await answerTo(store, query ?? then)).join(' | ')).toBe(expected);
});
