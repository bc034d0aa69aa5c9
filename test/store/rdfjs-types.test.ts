import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const [tsc, folder] = ['../../node_modules/typescript/bin/tsc', 'rdfjs-types'].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);

test.each(['true', 'false'])('RDF/JS programs compile without a cast, with skipLibCheck %s', (skips) => {
  const compiled = spawnSync(process.execPath, [tsc, '-p', folder, '--skipLibCheck', skips], {
    encoding: 'utf8',
  });
  expect(compiled).toMatchObject({ status: 0, stdout: '' });
});
