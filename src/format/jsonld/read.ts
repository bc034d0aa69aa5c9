import type { QuadChunk } from '../../value/chunk.ts';
import { asFault, locate } from '../fault.ts';
import { StrictDecoder } from '../input/strict-decoder.ts';
import { QuadSink } from '../quad-sink.ts';
import type { ReadContext } from '../reader.ts';
import type { Cursor } from './entries.ts';
import { JsonParser } from './json-parser.ts';
import { LIMITS, type Limits, Parts } from './parts.ts';
import { Walker } from './walker.ts';

/** The `Reader` of JSON-LD. */
export async function* readJsonLd(
  pieces: AsyncIterable<Uint8Array>,
  context: ReadContext,
  limits: Limits = LIMITS,
): AsyncIterable<QuadChunk> {
  const [decoder, parser, sink] = [new StrictDecoder(), new JsonParser(), new QuadSink(context)];
  const [parts, walker] = [new Parts(parser, limits), new Walker(context, sink)];

  /** Gives a fault the line that its stage has reached. */
  async function at<Result>(stage: Cursor, work: () => Result): Promise<Awaited<Result>> {
    try {
      return await work();
    } catch (error) {
      throw locate(asFault(error), context.name, stage.line);
    }
  }

  try {
    for await (const piece of pieces) {
      const text = decoder.decode(piece);
      await at(parser, () => parser.write(text));
      const part = await at(parser, () => parts.take(text.length));
      if (part) await at(walker, () => walker.walk(part));
      yield* sink.take();
    }
    decoder.finish();
    const rest = await at(parser, () => parser.end());
    await at(walker, () => walker.walk(rest));
    yield* sink.finish();
  } catch (error) {
    throw locate(error, context.name, decoder.line);
  }
}
