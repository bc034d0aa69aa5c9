import { expect, test } from 'vitest';
import { formatOfPath, resolveFormat } from '../../src/format/formats.ts';

test.each([
  ['nquads', 'nquads'],
  ['N-Triples', 'ntriples'],
  ['Text/Turtle ; charset=utf-8', 'turtle'],
  ['application/trig', 'trig'],
])('%s names the format %s', (spelling, format) => {
  expect(resolveFormat(spelling)).toBe(format);
});

test.each(['', 'csv', 'constructor'])('the format %j is refused with a list of the known ones', (name) => {
  expect(() => resolveFormat(name)).toThrow('one of nquads, ntriples, turtle, trig');
});

test.each([
  ['a/films.nq', 'nquads'],
  ['FILMS.NT.GZ', 'ntriples'],
  ['a.nq.ttl', 'turtle'],
  ['a.trig/b', undefined],
  ['a.gz', undefined],
  ['nq', undefined],
])('the format of the path %s is %s', (path, format) => {
  expect(formatOfPath(path)).toBe(format);
});
