import assert from 'node:assert/strict';
import { type Application, SURVEY } from './application.ts';
import { linesOf } from './recipes.ts';

async function checkBundle(application: Application, command: string): Promise<void> {
  const file = command.split('--outfile=out/')[1];
  await application.run(command);
  const env = application.newEnvironment();
  await application.run(`node out/${file} clover`, env);
  assert.equal(await application.run(`node out/${file} aster`, env), 'aster\nclover\n');

  await application.run(command.replace('notes.js', 'print-survey.js'));
  const expected = { ...SURVEY, hasGlobalRequire: command.includes('--format=esm') };
  assert.deepEqual(JSON.parse(await application.run(`node out/${file}`)), expected);

  await application.shipped('out', async (copy) => {
    const alone = JSON.parse(await application.run(`node ${copy}/${file}`));
    assert.deepEqual(alone, { ...expected, folder: alone.folder });
    assert.match(alone.folder, /^UNSUPPORTED: .*native module.*keep node_modules/);
  });
}

export async function checkEsbuild(application: Application): Promise<void> {
  const commands = linesOf('bash').filter((line) => line.startsWith('npx esbuild'));
  assert.equal(commands.length, 2);
  for (const command of commands) await checkBundle(application, command);

  await application.run(
    'npx esbuild print-survey.js --bundle --platform=node --format=esm --splitting --outdir=out',
  );
  const split = JSON.parse(await application.run('node out/print-survey.js'));
  assert.deepEqual(split, { ...SURVEY, hasGlobalRequire: true });

  // The default platform is the browser, for which an import of Node's own modules is an error.
  await application.run('npx esbuild notes.js --bundle --format=esm --outfile=out/browser.js');
}
