import { excerpt, QuadratError } from '../../errors.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { asFault, Fault, locate, truncated } from '../fault.ts';
import { StrictDecoder } from '../input/strict-decoder.ts';
import { QuadSink } from '../quad-sink.ts';
import type { ReadContext } from '../reader.ts';
import { Elements } from './elements.ts';
import { Entities } from './entities.ts';
import { loadGrammar } from './grammar.ts';
import { Output } from './output.ts';
import { Root } from './root.ts';
import type { Cursor, XmlParser } from './xml.ts';

function illFormed(message: string): Fault {
  const problem = excerpt(message.replace(/^\d+:\d+: |\.$/g, ''), 200);
  return new Fault(`This is not well-formed XML: ${problem}.`);
}

/** Feeds the XML parser, takes its events from the library to `root`, and gives each fault a line. */
class XmlInput {
  readonly #xml: XmlParser;
  readonly #cursor: Cursor;
  readonly #output: Output;
  readonly #name: string | undefined;
  readonly #entities = new Entities();
  /** The white space that starts the file, which XML does not allow before its declaration. */
  #lead = '';
  /** The number of its lines, once it has ended. */
  #leadLines: number | undefined;

  constructor(xml: XmlParser, cursor: Cursor, output: Output, name: string | undefined) {
    this.#xml = xml;
    this.#cursor = cursor;
    this.#output = output;
    this.#name = name;
  }

  get #line(): number {
    return this.#xml.line + (this.#leadLines ?? 0);
  }

  listen(root: Root): void {
    const [xml, entities] = [this.#xml, this.#entities];
    let place: 'text' | 'attribute' = 'text';
    xml.ENTITIES = new Proxy({}, { get: (_, name: string) => entities.expand(name, place) });
    xml.on('doctype', (doctype) => entities.declare(doctype));
    xml.on('opentagstart', () => {
      place = 'attribute';
    });
    xml.on('opentag', (tag) => {
      place = 'text';
      this.#handle(() => root.open(tag));
    });
    xml.on('closetag', (tag) => this.#handle(() => root.close(tag)));
    xml.on('text', (text) => this.#handle(() => root.addText(text)));
    xml.on('cdata', (text) => this.#handle(() => root.addText(text)));
    xml.on('comment', (text) => root.addMarkup(`<!--${text}-->`));
    xml.on('processinginstruction', ({ target, body }) =>
      root.addMarkup(`<?${target}${body && ` ${body}`}?>`),
    );
    xml.on('error', ({ message }) => {
      throw illFormed(message);
    });
  }

  write(text: string): void {
    this.#entities.allowFor(text.length);
    const rest = this.#leadLines === undefined ? text.replace(/^[\ufeff \t\r\n]+/, '') : text;
    this.#lead += text.slice(0, text.length - rest.length);
    if (rest === '') return;
    this.#leadLines ??= this.#lead.match(/\r\n?|\n/g)?.length ?? 0;
    try {
      this.#output.addSource(rest);
      this.#xml.write(rest);
    } catch (error) {
      throw this.#located(error, this.#line);
    }
  }

  close(): void {
    try {
      this.#xml.close();
    } catch (error) {
      throw this.#located(truncated(error), this.#line);
    }
  }

  #handle(event: () => void): void {
    const cursor = this.#cursor;
    cursor.line = this.#line;
    cursor.offset = this.#xml.position;
    try {
      event();
    } catch (error) {
      throw this.#located(error, cursor.line);
    }
  }

  #located(error: unknown, line: number): unknown {
    if (error instanceof QuadratError && error.line !== undefined) return error;
    // A text is kept in one string, whose length the engine limits.
    const fault =
      error instanceof RangeError
        ? new Fault('This is too long for one term.', 'LIMIT', error)
        : asFault(error);
    return locate(fault, this.#name, line);
  }
}

/** The `Reader` of RDF/XML. */
export async function* readRdfXml(
  pieces: AsyncIterable<Uint8Array>,
  context: ReadContext,
): AsyncIterable<QuadChunk> {
  const [sink, decoder, cursor] = [new QuadSink(context), new StrictDecoder(), { line: 1, offset: 0 }];
  const output = new Output(sink, context, cursor);
  const grammar = await loadGrammar({
    blank: (label) => sink.blank(label),
    resolve: (reference) => elements.resolve(reference),
    add: (quad) => output.add(quad),
  });
  const elements: Elements = new Elements(grammar, output, cursor, context);
  const input = new XmlInput(grammar.saxParser, cursor, output, context.name);
  input.listen(new Root(elements, cursor, context));
  try {
    for await (const piece of pieces) {
      input.write(decoder.decode(piece));
      yield* sink.take();
    }
    decoder.finish();
    input.close();
    yield* sink.finish();
  } catch (error) {
    throw locate(error, context.name, decoder.line);
  }
}
