/** An outline as compacted JSON-LD. Scoped contexts apply where a reader applies them. */
import { QuadratError } from '../../errors.ts';
import type { Pacer } from '../../pacer.ts';
import type { QuadChunks } from '../../value/chunk.ts';
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import type { Prefixes } from '../../value/prefix.ts';
import { type IriValue, isResource, type LangValue, type Value } from '../../value/value.ts';
import { prefixesWhere, withCommonPrefixes } from '../abbreviate.ts';
import { Fault } from '../fault.ts';
import type { Context } from '../jsonld/context.ts';
import type { ContextSources } from '../jsonld/remote.ts';
import { refuseTripleTerm, usablePrefixes } from '../jsonld/write.ts';
import type { JsonLdContext } from '../reader.ts';
import { TextOutput } from '../text-output.ts';
import type { Compaction, Content } from './compaction.ts';
import { FORM, type Nesting, Outline, type Property, type Section } from './outline.ts';
import { joinedWithin, prefixesNamed, WIDTH } from './page.ts';
import { Scopes } from './scopes.ts';
import { SortedQuads, STEP } from './sorted-quads.ts';

const INDENT = '  ';

/** After so many bytes a named graph is closed and opened again, since a reader holds each one whole. */
const MAX_GRAPH_BYTES = 16 * 2 ** 20;

const json = JSON.stringify;

type Pieces = AsyncGenerator<Uint8Array>;

/** Where values stand: under a key, in a context. */
interface Place {
  readonly key: string;
  readonly context: Context;
  /** The context after the key's own, which is that of scalars, values and references. */
  readonly leaves: Compaction;
}

function addTo(groups: Map<string, number[]>, key: string, term: number): void {
  const group = groups.get(key);
  if (group) group.push(term);
  else groups.set(key, [term]);
}

/** Writes an object or an array with each member on a line of its own. */
class Lines {
  readonly indent: string;
  readonly #output: TextOutput;
  readonly #close: string;
  #separator = '';

  constructor(output: TextOutput, brackets: '{}' | '[]', outerIndent: string) {
    this.indent = outerIndent + INDENT;
    this.#output = output;
    this.#close = `${outerIndent}${brackets[1]}`;
    output.write(brackets[0]);
  }

  /** Starts a member with this text, and gives the room that is left on its line. */
  start(text = ''): number {
    this.#output.write(`${this.#separator}\n${this.indent}${text}`);
    this.#separator = ',';
    return WIDTH - this.indent.length - text.length - ','.length;
  }

  end(): void {
    this.#output.write(this.#separator ? `\n${this.#close}` : this.#close.trimStart());
  }
}

/** Writes the nodes of one outline. */
class NodeWriter {
  readonly #outline: Outline;
  readonly #output: TextOutput;
  readonly #scopes: Scopes;

  constructor(outline: Outline, output: TextOutput, scopes: Scopes) {
    this.#outline = outline;
    this.#output = output;
    this.#scopes = scopes;
  }

  /** The nodes of the default graph, and an object for each named one. */
  async *members(array: Lines, context: Context): Pieces {
    for (const section of this.#outline.sections()) {
      if (section.graph !== 0) yield* this.#graph(section, array, context);
      else {
        for (const row of section.subjects) {
          array.start();
          yield* this.#object(array.indent, (object) => this.subject(row, object, context));
        }
      }
    }
  }

  /** The entries of the subject whose first row this is. */
  subject(row: number, object: Lines, context: Context): Pieces {
    const subject = this.#outline.subjectAt(row);
    const id = this.#outline.formOf(subject) === FORM.unmentioned ? undefined : subject;
    return this.#entries(id, this.#outline.propertiesAt(row), object, context, context);
  }

  async *#object(indent: string, fill: (object: Lines) => Pieces): Pieces {
    const object = new Lines(this.#output, '{}', indent);
    yield* fill(object);
    object.end();
  }

  async *#graph({ graph, subjects }: Section, array: Lines, context: Context): Pieces {
    const names = this.#scopes.compaction(context);
    for (let at = 0; at < subjects.length; ) {
      array.start();
      const object = new Lines(this.#output, '{}', array.indent);
      object.start(`${json(names.keyword('@id'))}: ${this.#id(this.#valueOf(graph), names)}`);
      object.start(`${json(names.keyword('@graph'))}: `);
      const nodes = new Lines(this.#output, '[]', object.indent);
      for (
        const end = this.#output.length + MAX_GRAPH_BYTES;
        at < subjects.length && this.#output.length < end;
      ) {
        const row = subjects[at++];
        nodes.start();
        yield* this.#object(nodes.indent, (node) => this.subject(row, node, context));
      }
      nodes.end();
      object.end();
    }
  }

  /** `outer` is the context in which a reader decides whether the object is a node. */
  async *#entries(
    id: number | undefined,
    properties: Property[],
    object: Lines,
    untyped: Context,
    outer: Context,
  ): Pieces {
    const outline = this.#outline;
    const typeNames = this.#scopes.compaction(untyped);
    const types: string[] = [];
    if (properties[0]?.predicate === outline.type) {
      // IRIs come first. Any other type is written as an ordinary value.
      const { predicate, objects } = properties[0];
      for (const term of objects) {
        const type = outline.quads.value(term);
        if (type.kind !== 'iri') break;
        types.push(typeNames.type(type.value));
      }
      properties[0] = { predicate, objects: objects.subarray(types.length) };
    }
    const names = this.#scopes.compaction(await this.#scopes.ofTypes(untyped, types));
    if (id !== undefined)
      object.start(`${json(names.keyword('@id'))}: ${this.#id(this.#valueOf(id), names)}`);
    if (types.length > 0) {
      const key = names.keyword('@type', untyped);
      const room = object.start(`${json(key)}: `);
      yield* this.#texts(types, (type) => json(type), names.isSet(key), room, object.indent);
    }
    for (const property of properties) {
      for (const [key, objects] of await this.#keysOf(property, names, outer)) {
        const place = await this.#placeOf(key, names.context);
        const [room, container] = [object.start(`${json(key)}: `), names.containerOf(key)];
        if (container === '@language') yield* this.#languageMap(objects, names.isSet(key), object.indent);
        else if (container === '@list')
          yield* this.#array(() => outline.itemsOf(objects[0]), place, room, object.indent);
        else if (container === '@set' || objects.length > 1)
          yield* this.#array(() => objects, place, room, object.indent);
        else {
          const line = this.#within(room, objects[0], place);
          if (line === undefined) yield* this.#block(objects[0], place, object.indent);
          else this.#output.write(line);
        }
        if (this.#output.isFull) yield this.#output.take();
      }
    }
    if (this.#output.isFull) yield this.#output.take();
  }

  /** The objects of a property, by the key that each goes under. */
  async #keysOf(
    { predicate, objects }: Property,
    names: Compaction,
    outer: Context,
  ): Promise<Map<string, number[]>> {
    const keys = new Map<string, number[]>();
    const isFree = (key: string): boolean =>
      !(keys.has(key) && names.containerOf(key) === '@list') && !outer.term(key)?.['@id']?.startsWith('@');
    const keyFor = names.keysFor((this.#outline.quads.value(predicate) as IriValue).value, isFree);
    for (let at = 0; at < objects.length; at++) {
      addTo(keys, keyFor(this.#contentOf(objects[at])), objects[at]);
      if ((at + 1) % STEP === 0) await this.#scopes.pacer.pause();
    }
    return keys;
  }

  #isList(term: number): boolean {
    return term === this.#outline.nil || this.#outline.formOf(term) === FORM.list;
  }

  #contentOf(term: number): Content {
    return this.#isList(term)
      ? { kind: 'list', items: () => this.#contentsOf(term) }
      : this.#outline.quads.value(term);
  }

  *#contentsOf(list: number): Generator<Content> {
    for (const item of this.#outline.itemsOf(list)) yield this.#contentOf(item);
  }

  /** The value of a term, with the label that the document gives it. */
  #valueOf(term: number): Value {
    const isLabelled = this.#outline.formOf(term) === FORM.labelled;
    return isLabelled
      ? { kind: 'blank', value: this.#outline.labelOf(term) }
      : this.#outline.quads.value(term);
  }

  async #placeOf(key: string, context: Context): Promise<Place> {
    return { key, context, leaves: this.#scopes.compaction(await this.#scopes.ofKey(context, key, context)) };
  }

  async *#texts<Item>(
    items: Item[],
    spell: (item: Item) => string,
    isSet: boolean,
    room: number,
    indent: string,
  ): Pieces {
    if (items.length === 1 && !isSet) return this.#output.write(spell(items[0]));
    const line = joinedWithin(room - '[]'.length, items, ', ', spell);
    if (line !== undefined) return this.#output.write(`[${line}]`);
    const array = new Lines(this.#output, '[]', indent);
    for (const item of items) {
      array.start(spell(item));
      if (this.#output.isFull) yield this.#output.take();
    }
    array.end();
  }

  async *#languageMap(texts: number[], isSet: boolean, indent: string): Pieces {
    const textOf = (term: number): LangValue => this.#outline.quads.value(term) as LangValue;
    const byLanguage = new Map<string, number[]>();
    for (const term of texts) addTo(byLanguage, textOf(term).language, term);
    const map = new Lines(this.#output, '{}', indent);
    for (const [language, terms] of byLanguage) {
      const room = map.start(`${json(language)}: `);
      yield* this.#texts(terms, (term) => json(textOf(term).value), isSet, room, map.indent);
    }
    map.end();
  }

  async *#array(objects: () => Iterable<number>, place: Place, room: number, indent: string): Pieces {
    const line = this.#arrayWithin(room, objects(), place);
    if (line !== undefined) return this.#output.write(line);
    const array = new Lines(this.#output, '[]', indent);
    for (const object of objects()) {
      const text = this.#within(array.start(), object, place);
      if (text === undefined) yield* this.#block(object, place, array.indent);
      else this.#output.write(text);
      if (this.#output.isFull) yield this.#output.take();
    }
    array.end();
  }

  #arrayWithin(room: number, objects: Iterable<number>, place: Place): string | undefined {
    const line = joinedWithin(room - '[]'.length, objects, ', ', (object, left) =>
      this.#within(left, object, place),
    );
    return line === undefined ? undefined : `[${line}]`;
  }

  /** The object on one line, unless it is a nested node, or a list that needs more room or another context. */
  #within(room: number, object: number, place: Place): string | undefined {
    if (this.#outline.formOf(object) === FORM.nested) return undefined;
    if (!this.#isList(object)) return this.#leaf(this.#valueOf(object), place);
    if (place.context.previous || place.leaves.context !== place.context) return undefined;
    const head = `{ ${json(place.leaves.keyword('@list'))}: `;
    const items = this.#arrayWithin(room - head.length - ' }'.length, this.#outline.itemsOf(object), place);
    return items && `${head}${items} }`;
  }

  /** A nested node or a list. The context of a type does not reach into either. */
  async *#block(term: number, { key, context }: Place, indent: string): Pieces {
    const inner = await this.#scopes.ofKey(context, key, context.previous ?? context);
    const object = new Lines(this.#output, '{}', indent);
    if (this.#isList(term)) {
      const room = object.start(`${json(this.#scopes.compaction(inner).keyword('@list', context))}: `);
      yield* this.#array(
        () => this.#outline.itemsOf(term),
        await this.#placeOf(key, inner),
        room,
        object.indent,
      );
    } else yield* this.#entries(undefined, this.#outline.propertiesOf(term), object, inner, context);
    object.end();
  }

  #id({ kind, value }: Value, names: Compaction): string {
    return json(kind === 'blank' ? `_:${value}` : names.id(value as string));
  }

  #leaf(value: Value, { key, context, leaves }: Place): string {
    const scalar = leaves.scalar(key, value);
    if (scalar !== undefined) return scalar;
    if (value.kind === 'triple') return refuseTripleTerm(value);
    const entry = (keyword: string, text: string): string =>
      `${json(leaves.keyword(keyword, context))}: ${text}`;
    if (isResource(value)) return `{ ${entry('@id', this.#id(value, leaves))} }`;
    const entries = [entry('@value', json(lexicalForm(value)))];
    if (value.kind === 'lang') {
      entries.push(entry('@language', json(value.language)));
      if (value.direction) entries.push(entry('@direction', json(value.direction)));
    } else if (value.kind !== 'string') {
      entries.push(entry('@type', json(leaves.datatype(datatypeOf(value)))));
    }
    return `{ ${entries.join(', ')} }`;
  }
}

/** The first row of the outline's subject, if it has just one, in the default graph. */
function loneSubject(outline: Outline): number | undefined {
  const [first, second] = outline.sections();
  return first?.graph === 0 && first.subjects.length === 1 && !second ? first.subjects[0] : undefined;
}

/** A document of one outline, or of several that follow one another. `local` is its `@context`. */
async function* document(outlines: Outline | AsyncIterable<Outline>, local: unknown, scopes: Scopes): Pieces {
  const context = scopes.top;
  const output = new TextOutput();
  const top = new Lines(output, '{}', '');
  top.start(`"@context": ${json(local, undefined, INDENT).replaceAll('\n', `\n${INDENT}`)}`);
  const row = outlines instanceof Outline ? loneSubject(outlines) : undefined;
  if (outlines instanceof Outline && row !== undefined) {
    yield* new NodeWriter(outlines, output, scopes).subject(row, top, context);
  } else {
    // A reader can stream a large document only if it need not wait for the context to find the graph.
    const isShort = outlines instanceof Outline && outlines.quads.rows.length < STEP;
    top.start(`${json(isShort ? scopes.compaction(context).keyword('@graph') : '@graph')}: `);
    const array = new Lines(output, '[]', top.indent);
    for await (const outline of outlines instanceof Outline ? [outlines] : outlines)
      yield* new NodeWriter(outline, output, scopes).members(array, context.previous ?? context);
    array.end();
  }
  top.end();
  output.write('\n');
  yield* output.rest();
}

async function outlineOf(chunks: QuadChunks, nesting: Nesting, pacer: Pacer): Promise<Outline> {
  return Outline.of(await SortedQuads.of(chunks, pacer), nesting, pacer);
}

/** Those that JSON-LD can use, less any whose name is the scheme of an IRI that it would then misread. */
async function prefixesFor(quads: SortedQuads, given: Prefixes, pacer: Pacer): Promise<Prefixes> {
  const prefixes = usablePrefixes(withCommonPrefixes(usablePrefixes(given)));
  const clashing = new Set<string>();
  await pacer.inSteps(quads.termCount, STEP / 4, (from, to) => {
    for (let term = from + 1; term <= to; term++) {
      const value = quads.value(term);
      const iri = value.kind === 'iri' ? value.value : value.kind === 'typed' ? value.datatype : '';
      const [, scheme] = /^([^:]+):(?!\/\/)/.exec(iri) ?? [];
      if (scheme !== undefined && Object.hasOwn(prefixes, scheme)) clashing.add(scheme);
    }
  });
  return prefixesWhere(prefixes, (name) => !clashing.has(name));
}

/** Nested JSON-LD whose context is the prefixes in use. `prefixes` is called once all quads have been read. */
export async function* writePrettyJsonLd(chunks: QuadChunks, prefixes: () => Prefixes, pacer: Pacer): Pieces {
  const outline = await outlineOf(chunks, 'all', pacer);
  const offered = await prefixesFor(outline.quads, prefixes(), pacer);
  const scopes = await Scopes.of(offered, { pacer });
  // A rehearsal shows which prefixes are used, without holding the text.
  for await (const _ of document(outline, offered, scopes)) await pacer.pause();
  yield* document(outline, prefixesNamed(scopes.compaction(scopes.top).used, offered), scopes);
}

/** JSON-LD in a user's context: of all the quads at once, or, with no nesting, of one batch after another. */
export async function* writeCompacted(
  quads:
    | { readonly all: QuadChunks; readonly nesting: Nesting }
    | { readonly batches: AsyncIterable<QuadChunks> },
  given: JsonLdContext,
  sources: ContextSources,
): Pieces {
  async function* flat(batches: AsyncIterable<QuadChunks>): AsyncGenerator<Outline> {
    for await (const batch of batches) yield outlineOf(batch, 'none', sources.pacer);
  }
  try {
    const scopes = await Scopes.of(given, sources);
    const outlines =
      'all' in quads ? await outlineOf(quads.all, quads.nesting, sources.pacer) : flat(quads.batches);
    yield* document(outlines, scopes.local, scopes);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const code = error.code === 'SYNTAX' ? 'INVALID_ARGUMENT' : error.code;
    throw new QuadratError(code, `Cannot write with this context. ${error.message}`, { cause: error.cause });
  }
}
