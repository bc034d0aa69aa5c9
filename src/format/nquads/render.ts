import { QuadratError } from '../../errors.ts';
import type { ByteWriter } from '../../value/byte-buffer.ts';
import { tripleParts } from '../../value/encoding.ts';
import { DATATYPE_OF_KIND } from '../../value/literal.ts';
import { TYPE_ID } from '../../value/value.ts';
import { encodeBase64 } from '../../value/xsd/binary.ts';
import { AT, COLON, GREATER, LESS, QUOTE, SPACE, UNDERSCORE } from '../ascii.ts';
import { writeEscaped } from './escapes.ts';

/** Appends the term for the payload, or the whole encoding, in `bytes[start, end)`. */
export type Renderer = (out: ByteWriter, bytes: Uint8Array, start: number, end: number) => void;

type Kind = keyof typeof TYPE_ID;

const renderIri: Renderer = (out, bytes, start, end) => {
  out.byte(LESS);
  out.append(bytes, start, end);
  out.byte(GREATER);
};

const renderBlank: Renderer = (out, bytes, start, end) => {
  out.byte(UNDERSCORE);
  out.byte(COLON);
  out.append(bytes, start, end);
};

const renderString: Renderer = (out, bytes, start, end) => {
  out.byte(QUOTE);
  writeEscaped(out, bytes, start, end);
  out.byte(QUOTE);
};

const renderLang: Renderer = (out, bytes, start, end) => {
  const zero = bytes.indexOf(0, start);
  renderString(out, bytes, zero + 1, end);
  out.byte(AT);
  out.append(bytes, start, zero);
};

const renderTyped: Renderer = (out, bytes, start, end) => {
  const zero = bytes.indexOf(0, start);
  renderString(out, bytes, zero + 1, end);
  out.text('^^');
  renderIri(out, bytes, start, zero);
};

const renderBytes: Renderer = (out, bytes, start, end) => {
  out.byte(QUOTE);
  out.text(encodeBase64(bytes.subarray(start, end)));
  out.text(`"^^<${DATATYPE_OF_KIND.bytes}>`);
};

/** For a kind whose payload is its lexical form, which never needs an escape. */
function lexicalRenderer(datatype: string): Renderer {
  const suffix = new TextEncoder().encode(`"^^<${datatype}>`);
  return (out, bytes, start, end) => {
    out.byte(QUOTE);
    out.append(bytes, start, end);
    out.append(suffix);
  };
}

/** Gives a function that appends the term of the value encoded in `bytes[start, end)`. */
export function termRenderer(blankRenderer: Renderer): Renderer {
  const renderTriple: Renderer = (out, bytes, start, end) => {
    out.text('<<( ');
    for (const part of tripleParts(bytes, start - 1, end)) {
      renderValue(out, part, 0, part.length);
      out.byte(SPACE);
    }
    out.text(')>>');
  };

  const renderers: Readonly<Record<(typeof TYPE_ID)[Kind], Renderer>> = {
    [TYPE_ID.bytes]: renderBytes,
    [TYPE_ID.iri]: renderIri,
    [TYPE_ID.blank]: blankRenderer,
    [TYPE_ID.string]: renderString,
    [TYPE_ID.lang]: renderLang,
    [TYPE_ID.typed]: renderTyped,
    [TYPE_ID.int]: lexicalRenderer(DATATYPE_OF_KIND.int),
    [TYPE_ID.float]: lexicalRenderer(DATATYPE_OF_KIND.float),
    [TYPE_ID.bool]: lexicalRenderer(DATATYPE_OF_KIND.bool),
    [TYPE_ID.time]: lexicalRenderer(DATATYPE_OF_KIND.time),
    [TYPE_ID.triple]: renderTriple,
  };

  const renderValue: Renderer = (out, bytes, start, end) => {
    const render: Renderer | undefined = renderers[bytes[start] as keyof typeof renderers];
    if (!render) throw new QuadratError('CORRUPT', `A stored value has the unknown type ID ${bytes[start]}.`);
    render(out, bytes, start + 1, end);
  };
  return renderValue;
}

/** Appends the canonical N-Quads term of the value encoded in `bytes[start, end)`. */
export const renderTerm = termRenderer(renderBlank);
