// Draws the first table of docs/performance.md as docs/images/ratios.svg: `npx tsx bench/chart.ts [PAGE [IMAGE]]`.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { drawBars } from './report/bars.ts';
import { readHeadline } from './report/headline.ts';

const DOCS = fileURLToPath(new URL('../docs', import.meta.url));
const [page = join(DOCS, 'performance.md'), image = join(DOCS, 'images/ratios.svg')] = process.argv.slice(2);

try {
  const svg = drawBars(readHeadline(await readFile(page, 'utf8')));
  await mkdir(dirname(image), { recursive: true });
  await writeFile(image, svg);
} catch (error) {
  console.error(`chart: ${page}: ${(error as Error).message}`);
  process.exitCode = 1;
}
