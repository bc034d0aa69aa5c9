/** XPath's `fn:replace`, with the named groups and the empty matches of Java and Rust. */
import { excerpt, QuadratError } from '../../../errors.ts';
import { Fault } from './fault.ts';
import { Meter, tooLarge } from './limits.ts';
import type { Groups } from './parse.ts';
import type { SparqlPattern } from './pattern.ts';
import { matchesOf, type Template } from './searcher.ts';

const MAX_RESULT_LENGTH = 64_000_000;
/** The search copies all groups at every step, and a native replacement names them with two digits. */
const MAX_GROUPS = 99;
/** What the meter is told for one piece of the result. */
const PIECE_WORK = 10;

/** `$12` is group 12 if there is one, and otherwise group 1 and a digit. A missing group is empty. */
function referenceOf(digits: string, groupCount: number): Template {
  const number = (/^0*(\d+)$/.exec(digits) as RegExpExecArray)[1];
  let length = Math.min(number.length, String(groupCount).length);
  if (length > 1 && Number(number.slice(0, length)) > groupCount) length--;
  const group = Number(number.slice(0, length));
  return group > groupCount ? [number.slice(length)] : [group, number.slice(length)];
}

const PIECE = /([^\\$]+)|\\([\\$])|\$(\d+)|\$\{([^{}$]+)\}|[\\$]/g;

/** While the groups are not known, any name may be one of them. */
export function templateOf(replacement: string, groups: Groups | undefined, meter: Meter): Template | Fault {
  if (!/[\\$]/.test(replacement)) return [replacement];
  const template: (string | number)[] = [];
  for (const { 0: piece, 1: text, 2: escaped, 3: digits, 4: name, index } of replacement.matchAll(PIECE)) {
    meter.spend(PIECE_WORK);
    if (text || escaped) template.push(text || escaped);
    else if (digits) template.push(...referenceOf(digits, groups?.count ?? 0));
    else if (!name) return new Fault(`a ${piece} by itself is written \\${piece}`, index);
    else if (groups) {
      const group = /^\d+$/.test(name) ? Number(name) : groups.numbers.get(name);
      if (group === undefined) return new Fault(`no group is named ${excerpt(name)}`, index);
      if (group <= groups.count) template.push(group);
    }
  }
  return template.filter((piece) => piece !== '');
}

function checked(result: string, pattern: SparqlPattern): string {
  if (result.length <= MAX_RESULT_LENGTH) return result;
  throw new QuadratError(
    'LIMIT',
    `REPLACE with /${excerpt(pattern.text)}/ makes a text of more than ${MAX_RESULT_LENGTH} characters.`,
  );
}

/** `undefined` if the replacement is not valid. */
export function replaceAll(
  text: string,
  pattern: SparqlPattern,
  replacement: string,
  isQuoted: boolean,
): string | undefined {
  if (pattern.groups.count > MAX_GROUPS) throw tooLarge(pattern.text, `has more than ${MAX_GROUPS} groups`);
  const meter = new Meter(pattern.text, text.length);
  const template = isQuoted ? [replacement] : templateOf(replacement, pattern.groups, meter);
  if (template instanceof Fault) return undefined;
  const searcher = pattern.searcherFor(text);
  const atOnce = searcher.replaceAtOnce?.(text, template);
  if (atOnce !== undefined) return atOnce;
  let [result, done] = ['', 0];
  for (const match of matchesOf(searcher, text, meter)) {
    meter.spend(PIECE_WORK * (1 + template.length));
    result += text.slice(done, match.start);
    for (const piece of template)
      result = checked(result + (typeof piece === 'string' ? piece : match.group(piece)), pattern);
    done = match.end;
  }
  return done === 0 && result === '' ? text : checked(result + text.slice(done), pattern);
}
