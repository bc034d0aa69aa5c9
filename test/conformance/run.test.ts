import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { lineFormats } from './line-formats.ts';
import { MF, RDFT } from './manifest.ts';
import { runConformance } from './run.ts';
import type { Area } from './runner.ts';

const checkout = await mkdtemp(join(tmpdir(), 'quadrat-conformance-'));
afterAll(() => rm(checkout, { recursive: true }));

await writeFile(join(checkout, 'valid.nq'), '<urn:s>  <urn:p> "o".');
await writeFile(
  join(checkout, 'manifest.ttl'),
  `PREFIX mf: <${MF}> PREFIX rdft: <${RDFT}>
  <> a mf:Manifest; mf:include (<manifest.ttl>); mf:entries (<#good> <#bad> <#differs> <#novel>) .
  <#good> a rdft:TestNQuadsPositiveSyntax; mf:action <valid.nq> .
  <#bad> a rdft:TestNQuadsNegativeSyntax; mf:action <valid.nq> .
  <#differs> a rdft:TestNQuadsPositiveC14N; mf:action <valid.nq>; mf:result <valid.nq> .
  <#novel> a rdft:TestOfAnotherKind .`,
);

test.each([
  [[], false],
  [['#bad', '#differs'], false],
  [['#bad', '#differs', '#novel'], true],
  [['#bad', '#differs', '#novel', '#good'], false],
])('with the exceptions %j, whether the run succeeds is %s', async (ids, succeeds) => {
  const lines: string[] = [];
  const result = await runConformance({
    areas: [{ area: { ...lineFormats, manifests: ['manifest.ttl'] }, folder: checkout }],
    exceptions: new Map(ids.map((id) => [id, 'A reason.'])),
    print: (line) => lines.push(line),
  });
  expect(result).toBe(succeeds);
  expect(lines.at(-1)).toBe('1 passed, 3 failed');
});

test('a filter chooses the tests, and the exceptions of the others are not stale', async () => {
  const lines: string[] = [];
  const result = await runConformance({
    areas: [{ area: { ...lineFormats, manifests: ['manifest.ttl'] }, folder: checkout }],
    exceptions: new Map([['#bad', 'A reason.']]),
    filter: 'good',
    print: (line) => lines.push(line),
  });
  expect([result, lines.at(-1)]).toEqual([true, '1 passed, 0 failed']);
});

test('a suite in a folder of its own names its tests, and the exceptions of an absent one are not stale', async () => {
  const area = { ...lineFormats, suite: 'own', manifests: ['manifest.ttl'] };
  const ids = ['own#bad', 'own#differs', 'own#novel', 'other#bad', 'rdf/rdf11/rdf-n-quads#bad'];
  const run = (absent: Area[]): Promise<boolean> =>
    runConformance({
      areas: [{ area, folder: checkout }],
      absent,
      exceptions: new Map(ids.map((id) => [id, 'A reason.'])),
      print() {},
    });
  expect(await run([lineFormats, { ...area, suite: 'other' }])).toBe(true);
  expect(await run([lineFormats])).toBe(false);
});
