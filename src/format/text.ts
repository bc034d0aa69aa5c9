import { locate } from './fault.ts';
import { paced, type TextOptions, textPieces } from './input/pieces.ts';
import { type DocumentSource, SourceReader } from './input/source.ts';
import { StrictDecoder } from './input/strict-decoder.ts';

/**
 * The text of a query or a script as it arrives, unpacked and decoded as a document is, without a
 * leading byte order mark.
 *
 * @throws `SYNTAX`, with `line`, for bytes that cannot be read.
 */
export async function* decodeText(source: DocumentSource, options: TextOptions): AsyncGenerator<string> {
  const input = new SourceReader(source, options);
  const decoder = new StrictDecoder();
  let isStart = true;
  try {
    for await (const piece of paced(textPieces(input, options), options.pacer)) {
      const text = decoder.decode(piece);
      yield isStart ? text.replace(/^\ufeff+/, '') : text;
      isStart &&= text === '';
    }
    decoder.finish();
  } catch (error) {
    throw locate(error, options.name, decoder.line);
  } finally {
    await input.close();
  }
}
