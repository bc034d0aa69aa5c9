import { expect, test } from 'vitest';
import { checkFetchFrom } from '../../src/remote/origins.ts';

test('origins are spelled as a URL spells them, and there is none by default', () => {
  const given = [
    'HTTPS://A.example:443/',
    'http://a.example:8080',
    'https://bücher.example',
    'http://[::1]:80',
  ];
  expect([...checkFetchFrom(given)]).toEqual([
    'https://a.example',
    'http://a.example:8080',
    'https://xn--bcher-kva.example',
    'http://[::1]',
  ]);
  expect(checkFetchFrom(undefined).size).toBe(0);
});

test.each<[unknown, string]>([
  ['https://a.example', 'must be an array'],
  [null, 'must be an array'],
  [[7], 'must be a string'],
  [[''], 'is http:// or https://'],
  [['a.example'], 'is http:// or https://'],
  [['localhost:8080'], 'is http:// or https://'],
  [['file:///data'], 'is http:// or https://'],
  [['*'], 'wildcard'],
  [['https://*.a.example'], 'wildcard'],
  [['https://%2A.a.example'], 'wildcard'],
  [['https://a.example/contexts/'], 'Give https://a.example,'],
  [['https://a.example?'], 'no path, query or fragment'],
  [['https://a.example/#'], 'no path, query or fragment'],
  [['https://ada:secret@a.example'], 'a user or a password'],
  [['ada:secret@a.example'], 'a user or a password'],
])('%j is no list of origins', (fetchFrom, cause) => {
  const check = () => checkFetchFrom(fetchFrom as string[]);
  expect(check).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
  expect(check).toThrow(cause);
  expect(check).not.toThrow('secret');
});
