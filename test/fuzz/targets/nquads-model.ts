/** N-Quads read slowly and plainly: patterns cut a line into terms, and the value layer reads each. */
import { isUtf8 } from 'node:buffer';
import { parseValue, type Quad, quad } from '../../../src/index.ts';
import { attempt, isRefusal } from '../target.ts';

const IRI = '<[^<>]*>';
const BLANK = String.raw`_:[\w.\-\x80-\uffff]*[\w\-\x80-\uffff](?![.]*[\w\-\x80-\uffff])`;
const TEXT = String.raw`"(?:[^"\\]|\\[^])*"`;
const LITERAL = String.raw`${TEXT}(?:[ \t]*@[A-Za-z0-9-]*|[ \t]*\^\^[ \t]*${IRI})?`;
const TOKEN = new RegExp(String.raw`[ \t]*(<<\(|\)>>|${IRI}|${BLANK}|${LITERAL})`, 'gy');
const NO_STATEMENT = new RegExp(String.raw`^[ \t]*(?:VERSION[ \t]*${TEXT}[ \t]*)?(?:#|$)`);

/** The quad of a line, if it has one, or `undefined` if the line is not valid. */
async function quadsOf(line: string): Promise<Quad[] | undefined> {
  if (NO_STATEMENT.test(line)) return [];
  const terms: string[] = [];
  let [depth, end] = [0, 0];
  for (const [spelling, token] of line.matchAll(TOKEN)) {
    if (depth === 0) terms.push(token);
    else terms[terms.length - 1] += ` ${token}`;
    depth += Number(token === '<<(') - Number(token === ')>>');
    end += spelling.length;
  }
  if (terms.length < 3 || terms.length > 4 || !/^[ \t]*\.[ \t]*(?:#|$)/.test(line.slice(end)))
    return undefined;
  const made = await attempt(() => quad(...(terms.map(parseValue) as Parameters<typeof quad>)));
  return isRefusal(made) ? undefined : [made];
}

/** The quads of the valid lines, and the numbers of the others. */
export async function readByModel(document: Buffer): Promise<{ quads: Quad[]; badLines: number[] }> {
  const quads: Quad[] = [];
  const badLines: number[] = [];
  const lines = document.toString('latin1').split(/\r\n|\r|\n/);
  for (const [at, line] of lines.entries()) {
    const bytes = Buffer.from(line, 'latin1');
    const found = isUtf8(bytes) ? await quadsOf(bytes.toString()) : undefined;
    if (found) quads.push(...found);
    else badLines.push(at + 1);
  }
  return { quads, badLines };
}
