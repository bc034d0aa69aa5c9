/** Runs the samples of the README and the manual, each page's in order, in a project that has the package. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { freePort, PostgresServer } from '../postgres/server.ts';
import { tempFolder } from '../support.ts';
import { filesBelow, ROOT, textAt } from './sources.ts';

const PAGES = ['README.md', 'CONTRIBUTING.md', ...filesBelow('docs', '.md')];
const { bin, scripts } = JSON.parse(textAt('package.json'));

/** The files that the samples speak of. */
const FILES = {
  'package.json': '{ "type": "module" }',
  'species.rq': 'SELECT ?species { ?plot <urn:has> ?species }',
  'cert.der': Uint8Array.of(0x30, 0x82, 0xff),
  'dump.nq.gz': gzipSync('<urn:a> <urn:p> "x" .\n<urn:a b> <urn:p> "y" .\n'),
  'plants.ttl.gz': gzipSync('<urn:daisy> <urn:petals> 21 .'),
};

function samplesOf(page: string, language: string): string {
  const blocks = textAt(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'));
  return Array.from(blocks, ([, code]) => code).join('');
}

const pagesWith = (language: string): string[] => PAGES.filter((page) => samplesOf(page, language));

function newProject(): string {
  const folder = tempFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/quadrat'));
  symlinkSync(join(ROOT, 'node_modules/@types'), join(folder, 'node_modules/@types'));
  symlinkSync(join(ROOT, 'examples'), join(folder, 'examples'));
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(folder, name), content);
  return folder;
}

async function run(cwd: string, program: string, ...args: string[]): Promise<void> {
  await promisify(execFile)(program, args, { cwd }).catch(({ message, stdout }) =>
    expect.fail(message + stdout),
  );
}

/** The samples, with the test's own servers in the place of those that they name. */
async function withOwnServers(code: string): Promise<string> {
  const port = await freePort();
  const local = code.replaceAll(':7823', `:${port}`).replace(/quadrat serve \S+/g, `$& --port ${port}`);
  if (!code.includes('postgres://')) return local;
  const server = await PostgresServer.create();
  onTestFinished(() => server.remove());
  return local.replace(/postgres:\/\/[^\s'"]*/g, server.url());
}

test.each(pagesWith('ts'))('the TypeScript of %s compiles and runs', async (page) => {
  const folder = newProject();
  writeFileSync(join(folder, 'sample.ts'), await withOwnServers(samplesOf(page, 'ts')));
  const options = [
    '--strict',
    '--skipLibCheck',
    '--target',
    'es2023',
    '--module',
    'nodenext',
    '--types',
    'node',
  ];
  await run(folder, process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc'), ...options, 'sample.ts');
  await run(folder, process.execPath, 'sample.js');
});

test.each(pagesWith('sh'))('the commands of %s run', async (page) => {
  const folder = newProject();
  const quadrat = `quadrat() { "${process.execPath}" "${join(ROOT, bin.quadrat)}" "$@"; }`;
  await run(folder, 'bash', '-c', `${quadrat}; quadrat load ./data examples/survey.nq`);
  for (const line of (await withOwnServers(samplesOf(page, 'sh'))).trim().split('\n')) {
    const command = line.replace(/^npx quadrat/, 'quadrat');
    // Those of npm would run these tests again, or take minutes. CI runs them, and `test:install` installs.
    if (command.startsWith('npm ')) {
      for (const [, name] of command.matchAll(/npm run (\S+)/g)) expect(scripts).toHaveProperty([name]);
    } else if (command.startsWith('quadrat serve')) {
      const server = spawn(
        process.execPath,
        [join(ROOT, bin.quadrat), ...command.split(/ +#/)[0].split(' ').slice(1)],
        { cwd: folder },
      );
      onTestFinished(() => void server.kill('SIGKILL'));
      await once(server.stderr, 'data');
    } else {
      await run(
        folder,
        'bash',
        '-c',
        `${quadrat}; curl() { command curl --fail --noproxy '*' "$@"; }; ${command}`,
      );
    }
  }
});

test('every link between pages leads to a file, and the README has one to each page', () => {
  const linksOf = (page: string) =>
    Array.from(textAt(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, path]) => join(dirname(page), path));
  expect(PAGES.flatMap(linksOf).filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(PAGES.slice(1)));
});
