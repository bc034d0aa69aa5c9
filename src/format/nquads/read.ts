import type { Reader } from '../reader.ts';
import { scanLines } from './scanner.ts';
import { StatementParser } from './statement.ts';

/** Reads N-Quads and N-Triples, in RDF 1.1 and 1.2. */
export const readNQuads: Reader = (pieces, context) =>
  scanLines(pieces, new StatementParser(context), context);
