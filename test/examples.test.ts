import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

test('the quick start loads, queries and exports, and leaves nothing behind', () => {
  const temporary = mkdtempSync(join(tmpdir(), 'quadrat-example-'));
  onTestFinished(() => rmSync(temporary, { recursive: true }));
  const output = execFileSync(process.execPath, ['--import', 'tsx', 'examples/quickstart.ts'], {
    cwd: fileURLToPath(new URL('..', import.meta.url)),
    env: { ...process.env, TMPDIR: temporary },
    encoding: 'utf8',
    timeout: 60_000,
  });
  expect(output).toContain('Loaded 18 quads.');
  expect(output.match(/^ {2}[A-Z].*/gm)?.sort()).toEqual(['  Oxeye daisy', '  Red clover']);
  expect(output).toContain('has 69 bytes');
  expect(output).toContain('"BwcA"^^');
  expect(readdirSync(temporary).filter((name) => name.startsWith('quadrat'))).toEqual([]);
});
