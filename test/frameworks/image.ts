/** The stages of the manual's Dockerfile, without Docker. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Application } from './application.ts';
import { linesOf } from './recipes.ts';

/** No permission stops root. */
const USER = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined;

function outputOf(cwd: string, program: string): string {
  const env = { TMPDIR: join(cwd, 'store') };
  return execFileSync(process.execPath, [program], { ...USER, cwd, env, encoding: 'utf8' });
}

export async function checkImage(application: Application): Promise<void> {
  const lines = Array.from({ length: 1000 }, (_, at) => `<urn:plot:${at}> <urn:has> "daisy" .\n`);
  writeFileSync(join(application.folder, 'data.nq'), lines.join(''));
  for (const line of linesOf('dockerfile'))
    if (line.startsWith('RUN npx quadrat')) await application.run(line.slice('RUN '.length));
  await application.run(
    'npx esbuild lookup.js --bundle --platform=node --format=esm --outfile=image/lookup.mjs',
  );
  await application.run('cp -R store image/ && chmod -R a=rX store');
  try {
    assert.equal(outputOf(application.folder, 'lookup.js'), '1000\n');
  } finally {
    await application.run('chmod -R u+w store');
  }
  await application.shipped('image', async (copy) => {
    await application.run(`chmod -R a+rX ${copy}`);
    assert.equal(outputOf(copy, 'lookup.mjs'), '1000\n');
  });
}
