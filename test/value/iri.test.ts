import { expect, test } from 'vitest';
import { resolveIri } from '../../src/value/iri.ts';

// RFC 3986, sections 5.4.1 and 5.4.2.
test.each([
  ['g:h', 'g:h'],
  ['g', 'http://a/b/c/g'],
  ['./g', 'http://a/b/c/g'],
  ['g/', 'http://a/b/c/g/'],
  ['/g', 'http://a/g'],
  ['//g', 'http://g'],
  ['?y', 'http://a/b/c/d;p?y'],
  ['g?y', 'http://a/b/c/g?y'],
  ['#s', 'http://a/b/c/d;p?q#s'],
  ['g#s', 'http://a/b/c/g#s'],
  ['g?y#s', 'http://a/b/c/g?y#s'],
  [';x', 'http://a/b/c/;x'],
  ['g;x', 'http://a/b/c/g;x'],
  ['g;x?y#s', 'http://a/b/c/g;x?y#s'],
  ['', 'http://a/b/c/d;p?q'],
  ['.', 'http://a/b/c/'],
  ['./', 'http://a/b/c/'],
  ['..', 'http://a/b/'],
  ['../', 'http://a/b/'],
  ['../g', 'http://a/b/g'],
  ['../..', 'http://a/'],
  ['../../', 'http://a/'],
  ['../../g', 'http://a/g'],
  ['../../../g', 'http://a/g'],
  ['../../../../g', 'http://a/g'],
  ['/./g', 'http://a/g'],
  ['/../g', 'http://a/g'],
  ['g.', 'http://a/b/c/g.'],
  ['.g', 'http://a/b/c/.g'],
  ['g..', 'http://a/b/c/g..'],
  ['..g', 'http://a/b/c/..g'],
  ['./../g', 'http://a/b/g'],
  ['./g/.', 'http://a/b/c/g/'],
  ['g/./h', 'http://a/b/c/g/h'],
  ['g/../h', 'http://a/b/c/h'],
  ['g;x=1/./y', 'http://a/b/c/g;x=1/y'],
  ['g;x=1/../y', 'http://a/b/c/y'],
  ['g?y/./x', 'http://a/b/c/g?y/./x'],
  ['g?y/../x', 'http://a/b/c/g?y/../x'],
  ['g#s/./x', 'http://a/b/c/g#s/./x'],
  ['g#s/../x', 'http://a/b/c/g#s/../x'],
  ['http:g', 'http:g'],
])('<%s> resolves to <%s>, as in RFC 3986', (reference, expected) => {
  expect(resolveIri(reference, 'http://a/b/c/d;p?q')).toBe(expected);
});

test.each([
  ['g', 'http://a', 'http://a/g'],
  ['', 'http://a/b#f', 'http://a/b'],
  ['?', 'http://a/b?q', 'http://a/b?'],
  ['#s', 'urn:x:y', 'urn:x:y#s'],
  ['../g', 'file:///b/c/d', 'file:///b/g'],
  ['ø%7e//g', 'HTTP://A:80/', 'HTTP://A:80/ø%7e//g'],
  ['http://a/../g', 'http://b/', 'http://a/../g'],
])('<%s> against <%s> is <%s>, with nothing else rewritten', (reference, base, expected) => {
  expect(resolveIri(reference, base)).toBe(expected);
});
