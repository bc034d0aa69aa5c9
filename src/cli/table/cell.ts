/** A value as a table shows it: much as Turtle writes it, and harmless to a terminal. */
import { printable } from '../../errors.ts';
import type { Span } from '../../search/request.ts';
import { isNumeric, nativeDatumOf } from '../../value/datum.ts';
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import { escapeText, languageSuffix } from '../../value/term-syntax.ts';
import type { LangValue, Literal, StringValue, Value } from '../../value/value.ts';
import { encodeHex } from '../../value/xsd/binary.ts';
import type { Prefixes } from '../query/prefixes.ts';
import { formatSize } from '../units.ts';
import type { Ruler } from './ruler.ts';

/** The text is `head + tail`. To shorten it, the end of `head` goes first. */
export interface Cell {
  readonly head: string;
  readonly tail: string;
  readonly isNumber?: boolean;
  /** The stretches of `head` that a search has found, in order. The first is kept in sight. */
  readonly marks?: readonly Span[];
}

const ELLIPSIS = '…';
const SHOWN_BYTES = 8;

/** No column is this wide, so a huge value need not be escaped or measured in full. */
const MAX_LENGTH = 1000;

/** About so much is shown before a match, where the start of its text is left out. */
const LEAD_LENGTH = 10;

const BOLD = '\x1b[1m';
const NOT_BOLD = '\x1b[22m';

const LOCAL_NAME = /^(?:[\p{L}\p{N}_](?:[\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?)?$/u;

function bounded(text: string): string {
  if (text.length <= MAX_LENGTH) return text;
  return text.slice(0, MAX_LENGTH).replace(/\p{Cs}$/u, '') + ELLIPSIS;
}

/** A cell of any text. */
export function textCell(text: string): Cell {
  return { head: printable(bounded(text)), tail: '' };
}

function prefixedName(iri: string, prefixes: Prefixes): string | undefined {
  let best: string | undefined;
  for (const [name, namespace] of prefixes) {
    if (!iri.startsWith(namespace) || !LOCAL_NAME.test(iri.slice(namespace.length))) continue;
    const candidate = `${name}:${iri.slice(namespace.length)}`;
    if (best === undefined || candidate.length <= best.length) best = candidate;
  }
  return best;
}

/** The last segment of an IRI is its tail, since that tells it from its neighbours. */
function iriCell(iri: string, prefixes: Prefixes): Cell {
  const name = iri.length <= MAX_LENGTH ? prefixedName(iri, prefixes) : undefined;
  if (name !== undefined) return textCell(name);
  const text = printable(bounded(iri));
  const split = Math.max(text.lastIndexOf('/'), text.lastIndexOf('#'), text.indexOf(':'), 0);
  return { head: `<${text.slice(0, split)}`, tail: `${text.slice(split)}>` };
}

/** The labels of one document start alike, and differ after their last underscore. */
function blankCell(label: string): Cell {
  const text = bounded(label);
  const split = text.lastIndexOf('_') + 1;
  return { head: `_:${text.slice(0, split)}`, tail: text.slice(split) };
}

function quotedCell(text: string, suffix: string): Cell {
  return { head: `"${printable(escapeText(bounded(text)))}`, tail: `"${suffix}` };
}

function bytesCell(bytes: Uint8Array): Cell {
  const more = bytes.length > SHOWN_BYTES ? ELLIPSIS : '';
  const hex = encodeHex(bytes.subarray(0, SHOWN_BYTES)).toLowerCase();
  return { head: `0x${hex}${more}`, tail: ` (${formatSize(bytes.length)})` };
}

/** Numbers, booleans and dates need no quotes or datatype to be told from text. */
function typedCell(literal: Literal, prefixes: Prefixes): Cell {
  const datum = nativeDatumOf(literal);
  if (datum?.type === 'binary') return bytesCell(datum.value);
  if (datum) return { ...textCell(lexicalForm(literal)), isNumber: isNumeric(datum) };
  return quotedCell(lexicalForm(literal), `^^${wholeText(iriCell(datatypeOf(literal), prefixes))}`);
}

export function valueCell(value: Value, prefixes: Prefixes): Cell {
  switch (value.kind) {
    case 'iri':
      return iriCell(value.value, prefixes);
    case 'blank':
      return blankCell(value.value);
    case 'string':
      return quotedCell(value.value, '');
    case 'lang':
      return quotedCell(value.value, `@${bounded(languageSuffix(value))}`);
    case 'triple': {
      const { subject, predicate, object } = value.value;
      const parts = [subject, predicate, object].map((part) => wholeText(valueCell(part, prefixes)));
      return { head: `<<( ${bounded(parts.join(' '))}`, tail: ' )>>' };
    }
    default:
      return typedCell(value, prefixes);
  }
}

/** Where to start showing a text so that `at` comes soon: at a word if one starts near, and never within a character. */
function leadStart(text: string, at: number): number {
  const from = Math.max(at - LEAD_LENGTH, 0);
  const space = text.slice(from, at).indexOf(' ');
  return space < 0 ? at : from + space + 1;
}

/** A text with the stretches that a search has found in it. */
export function matchedCell(value: StringValue | LangValue, matches: readonly Span[]): Cell {
  const first = matches[0]?.start ?? 0;
  const from = first > MAX_LENGTH / 2 ? leadStart(value.value, first) : 0;
  const text = bounded(value.value.slice(from));
  const shown = (start: number, end?: number): string => printable(escapeText(text.slice(start, end)));
  const marks: Span[] = [];
  let [head, done] = [from > 0 ? `"${ELLIPSIS}` : '"', 0];
  for (const { start, end } of matches.filter((match) => match.start - from < text.length)) {
    head += shown(done, start - from);
    const found = shown(start - from, end - from);
    marks.push({ start: head.length, end: head.length + found.length });
    [head, done] = [head + found, end - from];
  }
  return { head: head + shown(done), tail: valueCell(value, new Map()).tail, marks };
}

/** The cell without the start of its text, if its first mark would not show within `width` otherwise. */
export function withMarkInSight(cell: Cell, width: number, ruler: Ruler): Cell {
  const { head, tail, marks = [] } = cell;
  if (marks.length === 0 || ruler.width(head.slice(0, marks[0].end) + ELLIPSIS + tail) <= width) return cell;
  const opening = `"${ELLIPSIS}`;
  const lead = leadStart(head, marks[0].start);
  const fits = ruler.width(opening + head.slice(lead, marks[0].end) + ELLIPSIS + tail) <= width;
  const cut = (fits ? lead : marks[0].start) - opening.length;
  if (cut <= 0) return cell;
  const moved = marks.map(({ start, end }) => ({ start: start - cut, end: end - cut }));
  return { head: opening + head.slice(cut + opening.length), tail, marks: moved };
}

/** `text` is that of the cell, whole or shortened. */
export function withBoldMarks(text: string, { head, marks = [] }: Cell): string {
  let kept = 0;
  while (kept < head.length && text[kept] === head[kept]) kept++;
  let [styled, done] = ['', 0];
  for (const { start, end } of marks.filter((mark) => mark.start < kept)) {
    styled += text.slice(done, start) + BOLD + text.slice(start, Math.min(end, kept)) + NOT_BOLD;
    done = Math.min(end, kept);
  }
  return styled + text.slice(done);
}

export function wholeText({ head, tail }: Cell): string {
  return head + tail;
}

/** The text of a cell that is wider than `width`, with an ellipsis where something is left out. */
export function shortenedText(cell: Cell, width: number, ruler: Ruler): string {
  const tailWidth = ruler.width(cell.tail);
  if (tailWidth > width * (2 / 3)) return ruler.start(wholeText(cell), width - 1) + ELLIPSIS;
  return ruler.start(cell.head, width - tailWidth - 1) + ELLIPSIS + cell.tail;
}
