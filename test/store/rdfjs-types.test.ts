import { test } from 'vitest';
import { expectToCompile } from '../compiler.ts';

test.each(['true', 'false'])('RDF/JS programs compile without a cast, with skipLibCheck %s', (skips) => {
  expectToCompile('-p', 'test/store/rdfjs-types', '--skipLibCheck', skips);
});
