import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { builtInContext } from '../../src/format/jsonld/built-in/contexts.ts';
import { digestOf } from './canonical-json.ts';
import { lineOf, read } from './documents.ts';

/** The digests of the publishers' own files, as `scripts/compare-context.ts` prints them. */
const PUBLISHED = {
  // Release 30.0.
  'https://schema.org/': '106725a3f53bba4e5b7c01b436076eab5aa57bb80a771c97a69470515cd6bb5b',
  'https://www.w3.org/ns/activitystreams': '608a6123050e55a193f1534b553615f4ec5e9a0d48b8e67fb95196d92f8b492f',
  'https://www.w3.org/2018/credentials/v1':
    'b10a3265e7d2f0f846ef0cd8e121d46c3dae1b42ca7e64ca7e1ebf355774bc98',
  'https://www.w3.org/ns/credentials/v2': 'aae3253a16be0bdbd901bf7b348f01ea8862a71ab73303602e8179ae8a82384f',
  'https://www.w3.org/ns/credentials/undefined-terms/v2':
    '849a4eec8da83f896708247a5c0a3b75f465d16665abea68bbfd645bd31d9ea1',
  'https://www.w3.org/ns/did/v1': '665a2a8de9a84004c918000c7661ec6c859e09c81c24082f0f3ad48f76ea8f07',
  'https://w3id.org/security/v1': '0cea3152628ecd8d59df94d7ffae7739c440988c046e0b9badbcde0fd8c39d5e',
  'https://w3id.org/security/v2': 'aa9ac3a6135bc18fc9b79a456e9bf7f43cd8ca8adb6586b346273ca8dbb9304d',
  'https://w3id.org/security/data-integrity/v1':
    '048fdaf44177c3c317db83ef146ec9b18fbc841ecef1fa3f8a07cbbe0c6de33c',
  'https://w3id.org/security/data-integrity/v2':
    '5c09fbd78f3e0d326ed835e3303e97d13096ac0fe3eaa98f1c87560989f24772',
  'https://w3id.org/security/multikey/v1': '44127dea813debeb4d63bb1ad6d3842620ef61b7f0e92f0e880226bbb23fd025',
  'https://w3id.org/security/suites/ed25519-2018/v1':
    '2b5fb5a2e0a54340fbf23f4b24c37f182e6be8a824c3b47b6373a5b1bacc3141',
  'https://w3id.org/security/suites/ed25519-2020/v1':
    '911bebd97cdf7f33855299018fd15bd27b5f01815641c0f479a42a2f1f725a1a',
};

function isFrozen(value: unknown): boolean {
  return (
    typeof value !== 'object' ||
    value === null ||
    (Object.isFrozen(value) && Object.values(value).every(isFrozen))
  );
}

test.each(Object.entries(PUBLISHED))(
  '%s equals the published context, and is one frozen object',
  async (url, digest) => {
    const [context, again] = await Promise.all([builtInContext(url), builtInContext(url)]);
    expect(digestOf(context)).toBe(digest);
    expect(again).toBe(context);
    expect(isFrozen(context)).toBe(true);
    const document = { '@context': url, id: 'urn:s', 'urn:p': 1 };
    expect(await read(JSON.stringify(document), { format: 'jsonld' })).not.toEqual([]);
  },
);

test.each([
  'https://schema.org',
  'http://schema.org/',
  'https://www.schema.org',
  'HTTP://WWW.Schema.ORG/',
  'https://schema.org#',
  'http://schema.org/#',
  'https://schema.org:443',
  'http://schema.org/docs/jsonldcontext.json',
  'https://schema.org/docs/jsonldcontext.jsonld',
  'https://schema.org/version/latest/schemaorgcontext.jsonld',
])('%s gives the terms of http://schema.org/, with their types', async (url) => {
  const document = {
    '@context': url,
    id: 'urn:s',
    name: 'urn:a',
    url: 'urn:a',
    birthDate: '1815',
    novel: 'b',
  };
  expect((await read(JSON.stringify(document), { format: 'jsonld' })).map(lineOf).sort()).toEqual([
    '<urn:s> <http://schema.org/birthDate> "1815"^^<http://schema.org/Date> .\n',
    '<urn:s> <http://schema.org/name> "urn:a" .\n',
    '<urn:s> <http://schema.org/novel> "b" .\n',
    '<urn:s> <http://schema.org/url> <urn:a> .\n',
  ]);
});

test.each([
  'http://www.w3.org/ns/activitystreams',
  'https://www.w3.org/ns/activitystreams#',
  'https://w3.org/ns/activitystreams/',
  'https://www.w3.org/ns/activitystreams.jsonld',
])('%s is ActivityStreams', async (url) => {
  expect(digestOf(await builtInContext(url))).toBe(PUBLISHED['https://www.w3.org/ns/activitystreams']);
});

test.each([
  'https://schema.org.example/',
  'https://schema.org@a.example/',
  'https://schema.org:8443/',
  'https://schema.org/Person',
  'https://schema.org/version/9.0/schemaorgcontext.jsonld',
  'ftp://schema.org/',
  'https://w3id.org/did/v1',
])('%s is another document, and not built in', async (url) => {
  expect(await builtInContext(url)).toBeUndefined();
});

test.each([
  { platform: 'node', format: 'cjs', splitting: false, ending: '.cjs' },
  { platform: 'node', format: 'esm', splitting: true, ending: '.mjs' },
  { platform: 'browser', format: 'esm', splitting: true, ending: '.mjs' },
] as const)(
  'a bundle for $platform in $format has them all, away from the packages',
  async ({ ending, ...options }) => {
    const outdir = mkdtempSync(join(tmpdir(), 'quadrat-contexts-'));
    onTestFinished(() => rmSync(outdir, { recursive: true }));
    const contents = `
    import { builtInContext } from '../../src/format/jsonld/built-in/contexts.ts';
    Promise.all(process.argv.slice(2).map(builtInContext)).then((all) => console.log(JSON.stringify(all)));`;
    const stdin = { contents, resolveDir: import.meta.dirname };
    await build({
      ...options,
      stdin,
      outdir,
      outExtension: { '.js': ending },
      bundle: true,
      logLevel: 'error',
    });
    const output = execFileSync(process.execPath, [
      join(outdir, `stdin${ending}`),
      ...Object.keys(PUBLISHED),
    ]);
    expect(JSON.parse(output.toString()).map(digestOf)).toEqual(Object.values(PUBLISHED));
  },
);
