/** The samples of `docs/deployment.md`, which these tests run as they stand. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CHECKOUT } from '../install/project.ts';

const PAGE = readFileSync(join(CHECKOUT, 'docs/deployment.md'), 'utf8');

function samplesOf(language: string): string[] {
  return Array.from(PAGE.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms')), ([, code]) => code);
}

export const linesOf = (language: string): string[] => samplesOf(language).join('').trim().split('\n');

/** Each sample of JavaScript names its file in its first line. */
export function writeRecipes(project: string): void {
  for (const code of samplesOf('jsx?')) {
    const path = join(project, code.slice('// '.length, code.indexOf('\n')));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, code);
  }
}
