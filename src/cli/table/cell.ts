/** A value as a table shows it: much as Turtle writes it, and harmless to a terminal. */
import { printable } from '../../errors.ts';
import { isNumeric, nativeDatumOf } from '../../value/datum.ts';
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import { escapeText, languageSuffix } from '../../value/term-syntax.ts';
import type { Literal, Value } from '../../value/value.ts';
import { encodeHex } from '../../value/xsd/binary.ts';
import type { Prefixes } from '../query/prefixes.ts';
import { formatSize } from '../units.ts';
import type { Ruler } from './ruler.ts';

/** The text is `head + tail`. To shorten it, the end of `head` goes first. */
export interface Cell {
  readonly head: string;
  readonly tail: string;
  readonly isNumber?: boolean;
}

const ELLIPSIS = '…';
const SHOWN_BYTES = 8;

/** No column is this wide, so a huge value need not be escaped or measured in full. */
const MAX_LENGTH = 1000;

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

export function wholeText({ head, tail }: Cell): string {
  return head + tail;
}

/** The text of a cell that is wider than `width`, with an ellipsis where something is left out. */
export function shortenedText(cell: Cell, width: number, ruler: Ruler): string {
  const tailWidth = ruler.width(cell.tail);
  if (tailWidth > width * (2 / 3)) return ruler.start(wholeText(cell), width - 1) + ELLIPSIS;
  return ruler.start(cell.head, width - tailWidth - 1) + ELLIPSIS + cell.tail;
}
