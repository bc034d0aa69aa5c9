import type { QuadChunk } from '../../value/chunk.ts';
import { locate } from '../fault.ts';
import { StrictDecoder } from '../input/strict-decoder.ts';
import { QuadSink } from '../quad-sink.ts';
import type { ReadContext } from '../reader.ts';
import { Contexts } from './contexts.ts';
import { LIMITS, type Limits, type Part, Parts } from './parts.ts';
import { Skips } from './skips.ts';
import { Walker } from './walker.ts';

/** The `Reader` of JSON-LD, and of plain JSON with a context. */
export async function* readJsonLd(
  pieces: AsyncIterable<Uint8Array>,
  reading: ReadContext,
  limits: Limits = LIMITS,
): AsyncIterable<QuadChunk> {
  const [decoder, sink, skips] = [new StrictDecoder(), new QuadSink(reading), new Skips(reading)];
  const parts = new Parts(limits, { onReplaced: (...replaced) => skips.skipReplaced(...replaced) });
  const walker = new Walker(reading, sink, await Contexts.of(reading), skips);

  async function walk(parse: () => Part[]): Promise<void> {
    let parsed: Part[] | undefined;
    try {
      parsed = parse();
      for (const part of parsed) await walker.walk(part);
    } catch (error) {
      if (!parsed) skips.line = parts.line;
      throw skips.locate(error);
    }
  }

  try {
    for await (const piece of pieces) {
      const text = decoder.decode(piece);
      await walk(() => parts.write(text));
      yield* sink.take();
    }
    decoder.finish();
    await walk(() => parts.end());
    yield* sink.finish();
  } catch (error) {
    throw locate(error, reading.name, decoder.line);
  }
}
