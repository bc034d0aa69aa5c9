import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));

/** What each example must print. */
const EXPECTED: Record<string, (string | RegExp)[]> = {
  'file-archive.ts': [
    'Archived 32 bytes with the SHA-256 b72cb8fc0a171e0074cbae7134cc2db420080ccf6d7ee09b3de92558d93446fd.',
    'As json, intact',
    '{"binary": true, "value": "3MVDvBtP9PuCY9YwoZkmiBZrwIRbcRJAJMOpRNk34vw="}',
    'As otlp, intact',
    '{"bytesValue":"3MVDvBtP9PuCY9YwoZkmiBZrwIRbcRJAJMOpRNk34vw="}',
    'Restored as session_key-b72cb8fc.bin, intact.',
  ],
  'hybrid-search.ts': [
    'By words: [Watering] [tomatoes] in a drought\nBy words: Aphids on the [tomato]',
    'By meaning: Collecting rain for the apple tree (1.00)\nBy meaning: Watering tomatoes in a drought (0.95)',
    /Best: Watering tomatoes.*, by Ines\n.*\nBest: Collecting rain.*\n.*\nBest: Aphids on the tomato, by Tomas/,
    'who also wrote: Slugs and other pests after rain; Soil for fruit in pots',
    '2 on aphids under https://garden.example/pests',
  ],
  'layered-settings.ts': [
    'user:/mailer/certificate = 48,130,0,255',
    'The relay is mail.example.org.',
    'The second dialog is too late',
    'The port is 465.',
  ],
  'quickstart.ts': ['Loaded 18 quads.', '  Oxeye daisy', '  Red clover', 'has 69 bytes', '"BwcA"^^'],
  'social-graph.ts': [
    'followed by otter, wren.',
    'back: true',
    'Ghent: wren, otter.',
    '2 accounts and 1 link',
  ],
  'sparql.ts': ['vicia: 88.25 cm', 'trifolium: 25.75 cm', 'The scan is a PNG: true'],
  'traversals.ts': [/^spring: 465 m, 1 from.*\nhut: 780 m, 2 .*\nsummit: 1140 m, 3 /, 'has 3 legs'],
};

test('every example is tested', () => {
  const examples = readdirSync(join(root, 'examples')).filter((name) => name.endsWith('.ts'));
  expect(examples.sort()).toEqual(Object.keys(EXPECTED).sort());
});

test.each(Object.entries(EXPECTED))('%s runs, and leaves nothing behind', async (name, expected) => {
  const temporary = mkdtempSync(join(tmpdir(), 'quadrat-example-'));
  onTestFinished(() => rmSync(temporary, { recursive: true }));
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', `examples/${name}`], {
    cwd: root,
    env: { ...process.env, TMPDIR: temporary },
  });
  for (const part of expected) expect(stdout).toMatch(part);
  expect(readdirSync(temporary).filter((file) => file.startsWith('quadrat'))).toEqual([]);
});
