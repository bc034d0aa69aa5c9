/** Bundles the library and the workbench. `tsc` writes the types, and the modules that some tests run. */
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build } from 'esbuild';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

const LIBRARIES = {
  index: 'src/index.ts',
  vocab: 'vocab/index.ts',
  schema: 'src/schema/index.ts',
  keys: 'src/keys/index.ts',
  server: 'src/server/index.ts',
};

function manifestOf(folder: string): { name: string; version: string; dependencies: object } {
  return JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));
}

function noticeOf(folder: string): string {
  const { name, version } = manifestOf(folder);
  const licences = readdirSync(join(ROOT, folder)).filter((file) => /^(?:licen[cs]e|notice)/i.test(file));
  if (licences.length === 0) throw new Error(`${name} has no licence file, so it cannot be bundled.`);
  const texts = licences.map((file) => readFileSync(join(ROOT, folder, file), 'utf8').trim());
  return `${name} ${version}\n\n${texts.join('\n\n')}\n`;
}

/** Fills a folder anew, with the licences of the packages that go into it. */
async function bundle(folder: string, options: BuildOptions): Promise<void> {
  const outdir = join(ROOT, folder);
  rmSync(outdir, { recursive: true, force: true });
  const settings = {
    format: 'esm',
    target: 'es2023',
    bundle: true,
    splitting: true,
    metafile: true,
  } as const;
  const { metafile } = await build({ absWorkingDir: ROOT, outdir, ...options, ...settings });
  const packages = new Set(
    Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
  );
  writeFileSync(
    join(outdir, 'LICENSES.txt'),
    [...packages]
      .sort()
      .map(noticeOf)
      .join(`\n${'-'.repeat(80)}\n\n`),
  );
}

// Node takes about a millisecond to load a module, and there are hundreds, Traqula's among them. All the
// files lie side by side, so a script that is started by its name is found as it is in the source.
await bundle('dist/bundle', {
  entryPoints: {
    ...LIBRARIES,
    quadrat: 'src/cli/main.ts',
    'check-process': 'src/cli/commands/check-process.ts',
    'section-worker': 'src/format/nquads/section-worker.ts',
  },
  platform: 'node',
  external: Object.keys(manifestOf('.').dependencies),
});
for (const [name, source] of Object.entries(LIBRARIES)) {
  writeFileSync(
    join(ROOT, `dist/bundle/${name}.d.ts`),
    `export * from '../${source.replace(/ts$/, 'js')}';\n`,
  );
}

await bundle('dist/workbench', {
  entryPoints: ['main.ts', 'styles/main.css', 'icon.svg'].map((name) => `src/workbench/${name}`),
  entryNames: 'assets/[name]',
  chunkNames: 'assets/[name]',
  loader: { '.svg': 'copy' },
  minify: true,
});
copyFileSync(join(ROOT, 'src/workbench/index.html'), join(ROOT, 'dist/workbench/index.html'));
