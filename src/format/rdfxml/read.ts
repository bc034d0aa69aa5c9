import type { QuadChunk } from '../../value/chunk.ts';
import { asFault, Fault, locate, truncated } from '../fault.ts';
import { StrictDecoder } from '../input/strict-decoder.ts';
import { QuadSink } from '../quad-sink.ts';
import type { ReadContext } from '../reader.ts';
import { Elements } from './elements.ts';
import { Entities } from './entities.ts';
import { libraryFault, loadGrammar } from './grammar.ts';
import type { XmlParser } from './xml.ts';

/** Takes the XML events from the library, and sends them through `elements` first. */
function listen(xml: XmlParser, elements: Elements, entities: Entities): void {
  let place: 'text' | 'attribute' = 'text';
  xml.ENTITIES = new Proxy({}, { get: (_, name: string) => entities.expand(name, place) });
  xml.on('doctype', (doctype) => entities.declare(doctype));
  xml.on('opentagstart', () => {
    place = 'attribute';
  });
  xml.on('opentag', (tag) => {
    place = 'text';
    elements.open(tag);
  });
  xml.on('closetag', (tag) => elements.close(tag));
  xml.on('text', (text) => elements.addText(text));
  xml.on('cdata', (text) => elements.addText(text));
  xml.on('comment', (text) => elements.literal?.addMarkup(`<!--${text}-->`));
  xml.on('processinginstruction', ({ target, body }) =>
    elements.literal?.addMarkup(`<?${target}${body && ` ${body}`}?>`),
  );
  xml.on('error', ({ message }) => {
    throw libraryFault(message.replace(/^\d+:\d+: /, ''));
  });
}

/** Feeds the XML parser, and gives each of its faults a line. */
class XmlInput {
  readonly #xml: XmlParser;
  readonly #name: string | undefined;
  /** The white space that starts the file, which XML does not allow before its declaration. */
  #lead = '';
  #hasBegun = false;

  constructor(xml: XmlParser, name: string | undefined) {
    this.#xml = xml;
    this.#name = name;
  }

  write(text: string): void {
    const rest = this.#hasBegun ? text : text.replace(/^[\ufeff \t\r\n]+/, '');
    this.#lead += text.slice(0, text.length - rest.length);
    this.#hasBegun ||= rest !== '';
    try {
      this.#xml.write(rest);
    } catch (error) {
      throw this.#located(error);
    }
  }

  close(): void {
    try {
      this.#xml.close();
    } catch (error) {
      throw this.#located(truncated(error));
    }
  }

  #located(error: unknown): unknown {
    // A text is kept in one string, whose length the engine limits.
    const fault =
      error instanceof RangeError
        ? new Fault('This is too long for one term.', 'LIMIT', error)
        : asFault(error);
    return locate(fault, this.#name, this.#xml.line + (this.#lead.match(/\r\n?|\n/g)?.length ?? 0));
  }
}

/** The `Reader` of RDF/XML. */
export async function* readRdfXml(
  pieces: AsyncIterable<Uint8Array>,
  context: ReadContext,
): AsyncIterable<QuadChunk> {
  const [sink, entities, decoder] = [new QuadSink(context), new Entities(), new StrictDecoder()];
  const grammar = await loadGrammar(sink, (reference) => elements.resolve(reference));
  const elements: Elements = new Elements(grammar, context);
  listen(grammar.saxParser, elements, entities);
  const input = new XmlInput(grammar.saxParser, context.name);
  try {
    for await (const piece of pieces) {
      const text = decoder.decode(piece);
      entities.allowFor(text.length);
      input.write(text);
      yield* sink.take();
    }
    decoder.finish();
    input.close();
    yield* sink.finish();
  } catch (error) {
    throw locate(error, context.name, decoder.line);
  }
}
