/** The warnings that `warnings=true` asks for. They end the answer, since its last row can still give one. */
import { printable } from '../errors.ts';
import type { FormatName } from '../format/formats.ts';
import type { QueryWarning } from '../index.ts';
import type { Piece } from './exchange.ts';
import { GRAPH_OFFERS, JSON_TYPE, negotiate, type Offer, offer, RESULT_OFFERS } from './media.ts';

const WITH_COMMENTS: readonly FormatName[] = ['turtle', 'ntriples', 'nquads', 'trig'];

/** The formats that can carry warnings. */
export const WARNING_OFFERS = {
  results: RESULT_OFFERS.filter(({ format }) => format === 'json'),
  graph: GRAPH_OFFERS.filter(({ format }) => WITH_COMMENTS.includes(format)),
  update: [offer('json', JSON_TYPE)],
} as const;

/** What a refusal calls an answer that must carry warnings. */
export const WARNED = 'With warnings=true, this answer';

/** The format that the client wants most, of those that can carry warnings. */
export function negotiateWarned<Format>(
  accept: string | undefined,
  offers: readonly Offer<Format>[],
): Offer<Format> {
  return negotiate(accept, offers, WARNED);
}

/** A client has parameters where the library has options. */
export function forClient(warning: QueryWarning): QueryWarning {
  return {
    ...warning,
    message: warning.message.replace('the option unionGraph', 'the parameter union-graph'),
  };
}

/** Of the pieces of a JSON results document, only the last ends so. */
const JSON_END = '}\n';

/** On one line for any reader, whatever a message quotes. */
function jsonOf(content: object): string {
  return printable(JSON.stringify(content));
}

/** JSON results with a last member `warnings`. The list may grow while the document is read. */
export async function* withWarningsMember(
  document: AsyncIterable<string> | Iterable<string>,
  warnings: readonly QueryWarning[],
): AsyncGenerator<string> {
  for await (const piece of document) {
    yield piece.endsWith(JSON_END)
      ? `${piece.slice(0, -JSON_END.length)},"warnings":${jsonOf(warnings)}${JSON_END}`
      : piece;
  }
}

/** A document of whole lines, and then a comment for each warning. The list may grow while it is read. */
export async function* withWarningComments(
  document: AsyncIterable<Piece> | Iterable<Piece>,
  warnings: readonly QueryWarning[],
): AsyncGenerator<Piece> {
  yield* document;
  for (const warning of warnings) yield `# warning: ${jsonOf(warning)}\n`;
}
