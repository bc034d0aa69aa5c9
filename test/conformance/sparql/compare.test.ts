import { expect, test } from 'vitest';
import { typed } from '../../../src/index.ts';
import { XSD } from '../../../src/value/xsd/datatypes.ts';
import { differenceOf, type Rules } from './compare.ts';
import { outlineOf } from './outline.ts';
import { RESULT_FORMATS } from './result-formats.ts';

/** Rows of `?a` and `?b`, such as `1,2;3,4`. */
async function table(rows: string) {
  const text = `?a,?b;${rows}`.replaceAll(',', '\t').replaceAll(';', '\n');
  return (await RESULT_FORMATS.get('.tsv')?.read(text)) ?? false;
}

test.each<[string, string, string, Partial<Rules>, boolean]>([
  ['another order', '1,2;3,4', '3,4;1,2', {}, true],
  ['other repeats', '1,2;1,2;3,4', '1,2;3,4;3,4', {}, false],
  ['an unbound variable', '1,2', '1,', {}, false],
  ['renamed blank nodes', '_:a,_:b;_:b,_:c', '_:y,_:z;_:x,_:y', {}, true],
  ['merged blank nodes', '_:a,_:b', '_:x,_:x', {}, false],
  ['a split blank node', '_:a,<<( _:a <urn:p> 1 )>>', '_:x,<<( _:y <urn:p> 1 )>>', {}, false],
  ['another direction', '"a"@en--ltr,', '"a"@en--rtl,', {}, false],
  ['a computed number respelled', '1.0,1e1', '1.00,10.0E0', {}, true],
  ['a given number respelled', '1.0,', '1.00,', { given: [typed('1.0', `${XSD}decimal`)] }, false],
  ['another datatype', '1.0,', '1,', {}, false],
  ['a wrong order', '1,2;3,4', '3,4;1,2', { order: ['a'] }, false],
  ['swapped ties', '1,2;1.0,4', '1.0,4;1,2', { order: ['a'] }, true],
  ['a wrong order by an expression', '1,2;1,4', '1,4;1,2', { order: [undefined] }, false],
  ['fewer repeats where lax', '1,2;1,2', '1,2', { isLax: true }, true],
  ['more repeats where lax', '1,2', '1,2;1,2', { isLax: true }, false],
])('an answer with %s: %s against %s', async (_, expected, actual, rules, isRight) => {
  const difference = differenceOf(await table(expected), await table(actual), { given: [], ...rules });
  expect(difference === undefined).toBe(isRight);
});

test('an outline has the outermost order, the datasets and the numbers of a query', () => {
  const text = `SELECT * FROM <a> FROM NAMED <b#c> # FROM <d>
    { { SELECT * { ?s ?p "}", 1.50 } ORDER BY ?p } } ORDER BY DESC(?s) ?o2 (?a * ?b) OFFSET 0`;
  expect(outlineOf(text, 'file:///q')).toEqual({
    datasets: ['file:///a', 'file:///b#c'],
    order: ['s', 'o2', undefined],
    literals: [typed('1.50', `${XSD}decimal`), typed('0', `${XSD}integer`)],
  });
});
