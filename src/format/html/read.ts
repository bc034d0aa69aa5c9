import { excerpt } from '../../errors.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { Fault, locate } from '../fault.ts';
import { StrictDecoder } from '../input/strict-decoder.ts';
import { rebased } from '../jsonld/context.ts';
import { Contexts } from '../jsonld/contexts.ts';
import { LIMITS, type Part, Parts } from '../jsonld/parts.ts';
import { Skips } from '../jsonld/skips.ts';
import { Walker } from '../jsonld/walker.ts';
import { QuadSink } from '../quad-sink.ts';
import type { ReadContext } from '../reader.ts';
import { type Page, type Script, scanPage } from './page.ts';
import { unwrap } from './unwrap.ts';

/** A page is held whole, since its base may come after its scripts. */
const MAX_PAGE_BYTES = 64 * 2 ** 20;

/** In characters, between two pauses. */
const STEP = 2 ** 16;

async function textOf(pieces: AsyncIterable<Uint8Array>, name: string | undefined): Promise<string> {
  const decoder = new StrictDecoder();
  let [html, size] = ['', 0];
  try {
    for await (const piece of pieces) {
      size += piece.length;
      if (size > MAX_PAGE_BYTES)
        throw new Fault(
          `An HTML page may have ${MAX_PAGE_BYTES / 2 ** 20} MiB. Save its JSON-LD as a file of its own.`,
          'LIMIT',
        );
      html += decoder.decode(piece);
    }
    decoder.finish();
    return html;
  } catch (error) {
    throw locate(error, name, decoder.line);
  }
}

function noJsonLd({ scripts, annotations }: Page): Fault {
  if (scripts.length > 0) {
    return new Fault(
      'This is an HTML page whose JSON-LD scripts are empty. If a program fills them, save the page from a browser.',
    );
  }
  const problem = 'This is an HTML page with no <script type="application/ld+json">.';
  const advice =
    annotations.size > 0
      ? `It has ${[...annotations].join(' and ')}, which Quadrat does not read: extract that as Turtle first. If you expected another file, a`
      : 'A';
  return new Fault(`${problem} ${advice} download may have saved an error page: fetch the file again.`);
}

/** The same reading under a page's `<base href>`. */
function withBase(reading: ReadContext, href: string | undefined): ReadContext {
  if (href === undefined) return reading;
  const { base, onRelative } = reading;
  const own = rebased(href.trim(), base === undefined ? undefined : { iri: base, onRelative });
  return { ...reading, base: own?.iri, onRelative: own?.onRelative };
}

/** All of a script is parsed before any is read, so that a broken one gives no quad. */
async function parse(
  { line, src }: Script,
  json: string,
  skips: Skips,
  { pacer }: ReadContext,
): Promise<Part[]> {
  const parts = new Parts(LIMITS, { line, onReplaced: (...replaced) => skips.skipReplaced(...replaced) });
  const parsed: Part[] = [];
  try {
    if (json === '')
      throw new Fault(
        `The script has no text, and its src <${excerpt(src ?? '')}> is not followed. Load that file itself.`,
      );
    await pacer.inSteps(json.length, STEP, (from, to) => {
      for (const part of parts.write(json.slice(from, to))) parsed.push(part);
    });
    return parsed.concat(parts.end());
  } catch (error) {
    skips.line = parts.line;
    throw error;
  }
}

/** The `Reader` of HTML. Each script is a document of its own, but a blank label means one node in all. */
export async function* readHtml(
  pieces: AsyncIterable<Uint8Array>,
  outer: ReadContext,
): AsyncIterable<QuadChunk> {
  const page = await scanPage(await textOf(pieces, outer.name), outer.pacer);
  const reading = withBase(outer, page.base);
  const [sink, skips] = [new QuadSink(reading), new Skips(reading)];
  const walker = new Walker(reading, sink, await Contexts.of(reading), skips);
  let isEmpty = true;
  for (const script of page.scripts) {
    await reading.pacer.pause();
    const json = unwrap(script.text);
    if (json === '' && !script.src) continue;
    isEmpty = false;
    try {
      for (const part of await parse(script, json, skips, reading))
        await walker.walk({ ...part, document: 0 });
    } catch (error) {
      skips.skipDocument(error, script.text.trim(), page.scripts.length > 1);
    }
    yield* sink.take();
  }
  if (isEmpty) throw locate(noJsonLd(page), reading.name, page.scripts[0]?.line ?? 1);
  yield* sink.finish();
}
