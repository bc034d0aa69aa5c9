import { xsd } from '../../../vocab/index.ts';
import { excerpt } from '../../errors.ts';
import { toTerm, typed } from '../../index.ts';
import { faultAt } from './tree.ts';

export const formatBase64 = (bytes: Uint8Array): string => toTerm(bytes).value;

/** Reads padded base64. Anything else is an error, never fewer bytes. */
export function parseBase64(text: string, line: number | undefined): Uint8Array {
  const literal = text.isWellFormed() ? typed(text, xsd.base64Binary) : undefined;
  if (literal?.kind === 'bytes') return literal.value;
  const rule = 'It has groups of four of A-Z, a-z, 0-9, + and /, the last one padded with =.';
  throw faultAt('SYNTAX', line, `"${excerpt(text, 40)}" is not valid base64. ${rule}`);
}
