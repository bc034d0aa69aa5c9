/** Compiles the kernels, and bundles the library and the workbench. `tsc` writes the types, and the modules that some tests run. */
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as asc from 'assemblyscript/asc';
import * as esbuild from 'esbuild';
import * as rolldown from 'rolldown';

const LIBRARIES = {
  index: 'src/index.ts',
  vocab: 'vocab/index.ts',
  schema: 'src/schema/index.ts',
  keys: 'src/keys/index.ts',
  server: 'src/server/index.ts',
};

/** All the files lie side by side, so one that is started by its name is found as it is in the source. */
const PROGRAMS = {
  quadrat: 'src/cli/main.ts',
  'check-process': 'src/cli/commands/check-process.ts',
};

/**
 * Each becomes one file, with all that it imports and no earlier one has. Otherwise every set of modules that
 * the lazy parts share would get a file of its own.
 */
const LAYERS = {
  values: /src[\\/]value[\\/]hash\.ts$/,
  store: /src[\\/](?:store[\\/]open|value[\\/]compare|path[\\/](?:path|condition))\.ts$/,
  engine: /src[\\/]engine[\\/](?:run|execution|source[\\/]stored-source)\.ts$/,
};

const KERNELS = ['nquads', 'sha256', 'vectors'];

/** `browser` in package.json leaves this out by its name, and with it `pg`. */
const NODE_ONLY = { postgres: 'src/backend/postgres/postgres.ts' };

function manifestOf(folder: string): { name: string; version: string; dependencies: object } {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

function noticeOf(folder: string): string {
  const { name, version } = manifestOf(folder);
  const licences = readdirSync(folder).filter((file) => /^(?:licen[cs]e|notice)/i.test(file));
  if (licences.length === 0) throw new Error(`${name} has no licence file, so it cannot be bundled.`);
  const texts = licences.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return `${name} ${version}\n\n${texts.join('\n\n')}\n`;
}

/** Fills a folder anew, with the licences of the packages among the files that `bundle` says it used. */
async function fill(folder: string, bundle: (folder: string) => Promise<string[]>): Promise<void> {
  rmSync(folder, { recursive: true, force: true });
  const inputs = (await bundle(folder)).map((path) => path.replaceAll('\\', '/'));
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  writeFileSync(
    join(folder, 'LICENSES.txt'),
    [...packages]
      .sort()
      .map(noticeOf)
      .join(`\n${'-'.repeat(80)}\n\n`),
  );
}

/**
 * Node takes about a millisecond to load a module, and there are hundreds. esbuild
 * will not do here: it turns each `const` of a module into a `var`, which doubles the time of hot loops.
 */
async function bundleLibrary(dir: string): Promise<string[]> {
  const dependencies = Object.keys(manifestOf('.').dependencies);
  const { output } = await rolldown.build({
    input: { ...LIBRARIES, ...PROGRAMS, ...NODE_ONLY },
    platform: 'node',
    external: (id) =>
      id.startsWith('#') || dependencies.some((name) => id === name || id.startsWith(`${name}/`)),
    output: {
      dir,
      // `platform.ts` asks whether there is a `require`.
      polyfillRequire: false,
      comments: { jsdoc: false },
      codeSplitting: {
        groups: Object.entries(LAYERS).map(([name, test], at) => ({ name, test, priority: 9 - at })),
      },
    },
  });
  for (const [name, source] of Object.entries(LIBRARIES)) {
    writeFileSync(join(dir, `${name}.d.ts`), `export * from '../${source.replace(/ts$/, 'js')}';\n`);
  }
  chmodSync(join(dir, 'quadrat.js'), 0o755);
  return output.flatMap((file) => (file.type === 'chunk' ? file.moduleIds : []));
}

async function bundleWorkbench(folder: string): Promise<string[]> {
  const { metafile, outputFiles } = await esbuild.build({
    absWorkingDir: process.cwd(),
    entryPoints: ['main.ts', 'styles/main.css', 'icon.svg'].map((name) => `src/workbench/${name}`),
    outdir: join(folder, 'assets'),
    entryNames: '[name]',
    chunkNames: '[name]',
    loader: { '.svg': 'copy' },
    format: 'esm',
    target: 'es2023',
    bundle: true,
    splitting: true,
    minify: true,
    metafile: true,
    write: false,
  });
  const files = [
    ['index.html', readFileSync('src/workbench/index.html', 'utf8')],
    ...outputFiles.map(({ path, text }) => [`assets/${basename(path)}`, text]),
  ];
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'files.js'), `export const FILES = new Map(${JSON.stringify(files)});\n`);
  return Object.keys(metafile.inputs);
}

async function compileKernel(name: string): Promise<[string, string]> {
  let binary = '';
  const flags = [
    '-O3',
    '--converge',
    '--noAssert',
    '--runtime',
    'stub',
    '--enable',
    'simd',
    '--use',
    'abort=',
  ];
  const { error, stderr } = await asc.main([`kernels/${name}.ts`, '--outFile', 'kernel.wasm', ...flags], {
    writeFile: (_, content) => {
      binary = Buffer.from(content).toString('base64');
    },
  });
  if (error) throw new Error(`kernels/${name}.ts does not compile.\n${stderr}`);
  return [name, binary];
}

/** As a module, since a user's bundler would not bring a file along. */
async function compileKernels(): Promise<void> {
  const binaries = [];
  for (const name of KERNELS) binaries.push(await compileKernel(name));
  mkdirSync('dist', { recursive: true });
  writeFileSync(
    'dist/kernels.js',
    `export const KERNELS = ${JSON.stringify(Object.fromEntries(binaries))};\n`,
  );
}

/** `encode` and `decode` are synchronous, so only a `require` can load `yaml` late. Bundlers follow one in CommonJS. */
function writeYamlModules(): void {
  writeFileSync('dist/yaml.cjs', "module.exports = () => require('yaml');\n");
  writeFileSync('dist/yaml.js', "import * as yaml from 'yaml';\n\nexport default () => yaml;\n");
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
await Promise.all([
  fill('dist/bundle', bundleLibrary),
  fill('dist/workbench', bundleWorkbench),
  compileKernels(),
]);
writeYamlModules();
