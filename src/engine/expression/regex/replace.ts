/** XPath's `fn:replace`. */
import { excerpt, QuadratError } from '../../../errors.ts';
import { Meter, tooLarge } from './limits.ts';
import type { XPathPattern } from './pattern.ts';
import type { Template } from './searcher.ts';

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

/** `undefined` for a `\` or a `$` that starts none of `\\`, `\$` and `$N`. */
function templateOf(replacement: string, groupCount: number, meter: Meter): Template | undefined {
  if (!/[\\$]/.test(replacement)) return [replacement];
  const template: (string | number)[] = [];
  for (const [, text, escaped, digits] of replacement.matchAll(/([^\\$]+)|\\([\\$])|\$(\d+)|[\\$]/g)) {
    meter.spend(PIECE_WORK);
    if (digits) template.push(...referenceOf(digits, groupCount));
    else if (text || escaped) template.push(text || escaped);
    else return undefined;
  }
  return template.filter((piece) => piece !== '');
}

function checked(result: string, pattern: XPathPattern): string {
  if (result.length <= MAX_RESULT_LENGTH) return result;
  throw new QuadratError(
    'LIMIT',
    `REPLACE with /${excerpt(pattern.text)}/ makes a text of more than ${MAX_RESULT_LENGTH} characters.`,
  );
}

/** `undefined` if the replacement is not valid, or the pattern matches the empty text. */
export function replaceAll(
  text: string,
  pattern: XPathPattern,
  replacement: string,
  isQuoted: boolean,
): string | undefined {
  if (pattern.groupCount > MAX_GROUPS) throw tooLarge(pattern.text, `has more than ${MAX_GROUPS} groups`);
  const meter = new Meter(pattern.text, text.length);
  const template = isQuoted ? [replacement] : templateOf(replacement, pattern.groupCount, meter);
  if (!template || pattern.test('')) return undefined;
  const searcher = pattern.searcherFor(text);
  const atOnce = searcher.replaceAtOnce?.(text, template);
  if (atOnce !== undefined) return atOnce;
  let [result, done] = ['', 0];
  for (const match of searcher.matches(text, meter)) {
    meter.spend(PIECE_WORK * (1 + template.length));
    result += text.slice(done, match.start);
    for (const piece of template)
      result = checked(result + (typeof piece === 'string' ? piece : match.group(piece)), pattern);
    done = match.end;
  }
  return done === 0 ? text : checked(result + text.slice(done), pattern);
}
