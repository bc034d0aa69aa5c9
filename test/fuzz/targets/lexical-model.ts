/** What a lexical form means, by the runtime's own numbers, dates and buffers. */
import type { Native } from '../../../src/index.ts';

/** `undefined` for a form that is not valid, or that JavaScript cannot hold. */
type Model = (text: string) => Native | undefined;

function integer(min: bigint | number, max: bigint | number): Model {
  return (text) => {
    if (!/^[-+]?[0-9]+$/.test(text) || BigInt(text) < min || BigInt(text) > max) return undefined;
    return Number.isSafeInteger(Number(text)) ? Number(text) + 0 : BigInt(text);
  };
}

const isDecimal = (text: string): boolean => /^[-+]?[0-9]*(?:\.[0-9]*)?$/.test(text) && /[0-9]/.test(text);

function double(text: string): number | undefined {
  if (/^(?:[-+]?INF|NaN)$/.test(text)) return Number(text.replace('INF', 'Infinity'));
  return isDecimal(text.replace(/[eE][-+]?[0-9]+$/, '')) ? Number(text) : undefined;
}

const DATE_TIME = /^(-?(?:[1-9]\d{4,}|\d{4}))(-\d\d-\d\d)(T\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[-+]\d\d:[0-5]\d)?$/;
const GREGORIAN_CYCLE_MS = 146_097 * 86_400_000;

function dateTime(text: string): Date | undefined {
  const [, year, day, time, fraction = '', zone = 'Z'] = DATE_TIME.exec(text) ?? [];
  if (!year || zone.slice(1) > '14:00' || (time.startsWith('T24') && /[1-9]/.test(fraction)))
    return undefined;
  // The calendar repeats, so `Date` can judge any year by one that it reads well.
  const cycles = Math.floor(Number(year) / 400) - 5;
  const date = `${Number(year) - 400 * cycles}${day}`;
  if (!new Date(date).toJSON()?.startsWith(date)) return undefined;
  const near = Date.parse(`${date}${time}.${fraction.padEnd(3, '0').slice(0, 3)}${zone}`);
  const moment = new Date(near + cycles * GREGORIAN_CYCLE_MS);
  return Number.isNaN(moment.getTime()) ? undefined : moment;
}

function binary(text: string, encoding: 'hex' | 'base64'): Uint8Array | undefined {
  const bytes = Buffer.from(text, encoding);
  return bytes.toString(encoding) === text ? new Uint8Array(bytes) : undefined;
}

export const MODELS: ReadonlyMap<string, Model> = new Map<string, Model>([
  ['integer', integer(-Infinity, Infinity)],
  ['negativeInteger', integer(-Infinity, -1)],
  ['byte', integer(-128, 127)],
  ['unsignedLong', integer(0, 18_446_744_073_709_551_615n)],
  ['decimal', (text) => (!isDecimal(text) ? undefined : /[1-9]/.test(text) ? Number(text) : 0)],
  ['double', double],
  ['float', (text) => double(text) && Math.fround(double(text) as number)],
  ['boolean', (text) => (/^(?:true|false|0|1)$/.test(text) ? /true|1/.test(text) : undefined)],
  ['dateTime', dateTime],
  [
    'date',
    (text) => (/[T.]/.test(text) ? undefined : dateTime(text.replace(/^-?\d+-\d\d-\d\d/, '$&T00:00:00'))),
  ],
  ['base64Binary', (text) => binary(text.replace(/[ \t\r\n]/g, ''), 'base64')],
  ['hexBinary', (text) => binary(text.toLowerCase(), 'hex')],
]);
