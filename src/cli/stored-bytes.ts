/** What `put` and `cat` share. */
import { excerpt } from '../errors.ts';
import type { IriValue, Resource, Value } from '../index.ts';
import { datumOf } from '../value/datum.ts';
import { formatTerm } from '../value/term-syntax.ts';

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
