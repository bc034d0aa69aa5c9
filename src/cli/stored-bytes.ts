/** What `put`, `cat` and `keys` share. */
import { isUtf8 } from 'node:buffer';
import { excerpt, printable, QuadratError } from '../errors.ts';
import type { IriValue, Resource, Value } from '../index.ts';
import { datumOf } from '../value/datum.ts';
import { formatTerm } from '../value/term-syntax.ts';
import { writeOutput } from './output.ts';
import { countOf } from './units.ts';

/** The subject and predicate under which a file is kept. */
export interface Slot {
  readonly subject: Resource;
  readonly predicate: IriValue;
}

/** The bytes of a value in any valid base64 or hexadecimal spelling. Other values have none. */
export function bytesOf(value: Value): Uint8Array | undefined {
  const datum = datumOf(value);
  return datum?.type === 'binary' ? datum.value : undefined;
}

/** Names a value in a message. */
export function describeValue(value: Value): string {
  return excerpt(formatTerm(value), 120);
}

/** Names a slot in a message. */
export function describeSlot({ subject, predicate }: Slot): string {
  return `${describeValue(subject)} ${describeValue(predicate)}`;
}

function isPlainText(bytes: Uint8Array): boolean {
  if (!isUtf8(bytes)) return false;
  const text = new TextDecoder().decode(bytes).replace(/\r?\n|\t/g, '');
  return printable(text) === text;
}

/** Writes bytes to standard output unchanged. A terminal gets them only if they are plain text. */
export async function writeBytes(bytes: Uint8Array, signal: AbortSignal): Promise<void> {
  if (process.stdout.isTTY && !isPlainText(bytes)) {
    throw new QuadratError(
      'TYPE_MISMATCH',
      `The value (${countOf(bytes.length, 'byte')}) is not plain text, and could garble the terminal. ` +
        'Redirect it to a file or a pipe.',
    );
  }
  await writeOutput(bytes, signal);
}
