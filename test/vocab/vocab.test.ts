import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Parser } from 'n3';
import { describe, expect, test } from 'vitest';
import { toValue } from '../../src/value/convert.ts';
import * as vocab from '../../vocab/index.ts';
import { expectToCompile } from '../compiler.ts';

const { namespace, ...vocabularies } = vocab;

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

/** The IRIs that a package describes within its own namespace, by local name. */
function publishedTerms(name: string): Record<string, unknown> {
  const [prefix, scheme] = name === 'schemaHttp' ? ['schema', 'http'] : [name, 'https'];
  const read = (file: string) =>
    new Parser().parse(readFileSync(pathOf(`../../node_modules/@vocabulary/${prefix}/${file}`), 'utf8'));
  const base = read('meta.nt').find(({ predicate }) => predicate.value.endsWith('rdfa#uri'))?.object.value;
  if (!base) throw new Error(`@vocabulary/${prefix} names no namespace.`);
  const iris = read(`${prefix}.nq`)
    .map(({ subject }) => subject.value)
    .filter((iri) => iri.startsWith(base) && iri !== base);
  return Object.fromEntries(
    iris.map((iri) => [
      iri.slice(base.length),
      { kind: 'iri', value: iri.replace('http://schema.org/', `${scheme}://schema.org/`) },
    ]),
  );
}

describe.each(Object.entries(vocabularies))('%s', (name, terms) => {
  test('has every term of the published vocabulary, and no other', () => {
    expect(terms).toEqual(publishedTerms(name));
  });

  test('is frozen, and so is each term', () => {
    expect([terms, ...Object.values(terms)].every(Object.isFrozen)).toBe(true);
  });
});

test('a term is a value as it stands, even one named like a property of a function', () => {
  expect(toValue(vocab.schema.name)).toEqual({ kind: 'iri', value: 'https://schema.org/name' });
  expect(toValue(vocab.foaf.name)).toEqual({ kind: 'iri', value: 'http://xmlns.com/foaf/0.1/name' });
});

test('a namespace puts its base before a local name', () => {
  expect(namespace('urn:plot:')('a/1')).toEqual({ kind: 'iri', value: 'urn:plot:a/1' });
});

test('a namespace refuses a missing base or name instead of spelling "undefined"', () => {
  expect(() => namespace(undefined as never)).toThrow('must be a string');
  expect(() => namespace('urn:plot:')(undefined as never)).toThrow('must be a string');
});

test('the compiler knows each name, and refuses a misspelt one', () => {
  expectToCompile('-p', 'test/vocab');
});
