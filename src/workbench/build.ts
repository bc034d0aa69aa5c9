/** Bundles the page into dist/workbench, with the licences of the packages that go into it. */
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const SOURCE = fileURLToPath(new URL('.', import.meta.url));
const ROOT = join(SOURCE, '../..');
const OUTPUT = join(ROOT, 'dist/workbench');

function noticeOf(folder: string): string {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} has no licence file, so it cannot be bundled.`);
  return `${name} ${version}\n\n${readFileSync(join(folder, licence), 'utf8').trim()}\n`;
}

const { metafile } = await build({
  absWorkingDir: ROOT,
  entryPoints: ['main.ts', 'styles/main.css', 'icon.svg'].map((name) => join(SOURCE, name)),
  outdir: join(OUTPUT, 'assets'),
  entryNames: '[name]',
  chunkNames: '[name]',
  loader: { '.svg': 'copy' },
  format: 'esm',
  target: 'es2023',
  bundle: true,
  splitting: true,
  minify: true,
  metafile: true,
});

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
);
const notices = [...packages].sort().map((folder) => noticeOf(join(ROOT, folder)));
writeFileSync(join(OUTPUT, 'LICENSES.txt'), notices.join(`\n${'-'.repeat(80)}\n\n`));
copyFileSync(join(SOURCE, 'index.html'), join(OUTPUT, 'index.html'));
