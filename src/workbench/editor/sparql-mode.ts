import type { StreamParser } from '@codemirror/language';
import { sparql } from '@codemirror/legacy-modes/mode/sparql';

const KEYWORD = /^(?:ALL|DEFAULT|LATERAL|SEPARATOR|VERSION)$/i;
const FUNCTION =
  /^(?:ADJUST|HASLANG|HASLANGDIR|ISTRIPLE|LANGDIR|OBJECT|PREDICATE|STRLANGDIR|SUBJECT|TRIPLE)$/i;

/** CodeMirror's highlighting, with the words that it does not know. */
export const sparqlMode: StreamParser<unknown> = {
  ...sparql,
  token(stream, state): string | null {
    const style = sparql.token(stream, state);
    if (style !== 'variable') return style;
    if (KEYWORD.test(stream.current())) return 'keyword';
    return FUNCTION.test(stream.current()) ? 'builtin' : style;
  },
};
