/**
 * Expansion and the conversion to RDF of JSON-LD 1.1, in one pass that knows its line.
 *
 * A part is skipped before any of its quads is added. A name or value that is skipped becomes `null`, and as
 * in the standard only the quads that would hold it are left out: nothing moves up into its place.
 */
import { excerpt } from '../../errors.ts';
import {
  type BlankValue,
  defaultGraph,
  type IriValue,
  isResource,
  type Quad,
  type Resource,
  type Value,
} from '../../value/value.ts';
import { Fault } from '../fault.ts';
import type { QuadSink } from '../quad-sink.ts';
import type { ReadContext } from '../reader.ts';
import type { Context } from './context.ts';
import type { Contexts } from './contexts.ts';
import { Entries, type Entry, hasScope, invalidJsonLd, isNewNode } from './entries.ts';
import { isEmpty, itemsOf, type Json, type JsonObject } from './json.ts';
import { jsonLiteral } from './literals.ts';
import type { Part } from './parts.ts';
import { isPlain, plainJson } from './plain.ts';
import { ofDocument, type Skips } from './skips.ts';
import {
  type Blanks,
  directionOf,
  literalOfObject,
  predicateOf,
  resourceOf,
  scalarValue,
  textOf,
} from './values.ts';
import { RDF_FIRST, RDF_NIL, RDF_REST, RDF_TYPE } from './vocabulary.ts';

const VALUES_BETWEEN_PAUSES = 256;
const NODE_KEYWORDS = ['@id', '@type', '@graph', '@included', '@reverse', '@index'];

type Graph = Quad['graph'] | null;
type Node = Resource | null;

/** Where a JSON value stands. */
interface Place {
  readonly context: Context;
  readonly graph: Graph;
  /** Takes each value that it stands for. */
  readonly take: (value: Value | null) => void;
  /** The key of its property. Without one, only nodes may stand here. */
  readonly key?: string | undefined;
  readonly within?: 'document' | 'list' | 'map';
  /** The name of a node that has none, from the key of a map. */
  readonly id?: Node | undefined;
  /** Whether each node gets a graph of its own. */
  readonly inGraphContainer?: boolean;
  /** Whether what stands here becomes a subject. */
  readonly isSubject?: boolean | undefined;
  /** Whether the subject or the predicate is skipped, so that a list would hang from nothing. */
  readonly isUnlinked?: boolean | undefined;
}

const ignore = (): void => {};

/** Why a literal or list may not stand at a place, if it may not. */
function leafFault({ key, inGraphContainer, isSubject }: Place): Fault | undefined {
  if (key === undefined || inGraphContainer)
    return invalidJsonLd('A value stands where only a node object can');
  return isSubject
    ? invalidJsonLd('A literal or list stands where only a node can, as it would be a subject')
    : undefined;
}

export class Walker implements Blanks {
  readonly #reading: ReadContext;
  readonly #sink: QuadSink;
  readonly #contexts: Contexts;
  readonly #skips: Skips;
  #valueCount = 0;
  #document = 0;
  /** The labelled nodes of a document after the first, which are its own. */
  #labelled: Map<string, BlankValue> | undefined;
  /** The object without which nothing would be left, if there is one. */
  #root: Json | undefined;
  #hasMetJsonLd = false;

  constructor(reading: ReadContext, sink: QuadSink, contexts: Contexts, skips: Skips) {
    this.#reading = reading;
    this.#sink = sink;
    this.#contexts = contexts;
    this.#skips = skips;
  }

  /** Adds the quads of a part. */
  walk({ json, document, isAlone }: Part): Promise<void> {
    if (document !== this.#document && !this.#reading.keepBlankLabels) this.#labelled = new Map();
    this.#document = document;
    this.#root = isAlone ? json : undefined;
    if (isAlone && json.kind === 'object' && json.value.size === 1 && json.value.has('@context'))
      this.#reading.warn?.('A JSON-LD document has only a @context, and so no data.');
    const place = { context: this.#contexts.initial, graph: defaultGraph, take: ignore };
    return this.#value(json, json.kind === 'object' ? { ...place, within: 'document' } : place);
  }

  blank(label?: string): BlankValue {
    if (label === undefined || !this.#labelled) return this.#sink.blank(label);
    const node = this.#labelled.get(label) ?? this.#sink.blank();
    this.#labelled.set(label, node);
    return node;
  }

  #add(subject: Value | null, predicate: IriValue | null, object: Value | null, graph: Graph): void {
    if (subject && isResource(subject) && predicate && object && graph)
      this.#sink.add({ subject, predicate, object, graph });
  }

  #isPauseDue(): boolean {
    return ++this.#valueCount % VALUES_BETWEEN_PAUSES === 0;
  }

  async #value(json: Json, place: Place): Promise<void> {
    if (this.#isPauseDue()) await this.#reading.pacer.pause();
    this.#skips.line = json.line;
    try {
      if (json.kind === 'array') {
        if (place.within === 'list') await this.#list(json, place);
        else for (const item of json.value) await this.#value(item, place);
        return;
      }
      let { context } = place;
      if (place.key === undefined && context === this.#contexts.empty) this.#refusePlain(json);
      if (json.kind === 'null') return;
      const term = context.term(place.key);
      if (json.kind === 'object' && context.previous && place.within !== 'map' && isNewNode(json, context)) {
        context = context.previous;
      }
      if (hasScope(term)) context = await this.#contexts.withScoped(context, term, 'property');
      if (json.kind === 'object') await this.#object(json, context, place);
      else this.#takeLeaf(scalarValue(json, place.key, context, this, this.#skips), place);
    } catch (error) {
      this.#skips.skip(error, json);
      place.take(null);
    }
  }

  /** Looks at a value that has no context. Plain JSON can be skipped only among JSON-LD. */
  #refusePlain(json: Json): void {
    if (
      json.kind === 'object'
        ? isPlain(json)
        : !this.#hasMetJsonLd && (json.kind !== 'null' || json === this.#root)
    ) {
      const fault = plainJson(json);
      throw this.#hasMetJsonLd ? new Fault(fault.message) : fault;
    }
    if (json.kind !== 'object') return;
    this.#hasMetJsonLd ||= json.value.size > (json.value.has('@graph') ? 1 : 0);
  }

  #takeLeaf(value: Value | undefined, place: Place): void {
    if (value === undefined) return;
    const fault = isResource(value) && !place.inGraphContainer ? undefined : leafFault(place);
    if (fault) throw fault;
    place.take(value);
  }

  async #object(json: JsonObject, context: Context, place: Place): Promise<void> {
    const entries = new Entries(this.#contexts, this.#skips);
    try {
      await entries.read(json, context);
    } catch (error) {
      throw json === this.#root ? ofDocument(error) : error;
    }
    this.#skips.line = json.line;
    const [value, list, set] = [entries.get('@value'), entries.get('@list'), entries.get('@set')];
    if (value) this.#takeLeaf(literalOfObject(entries, value, this.#skips), place);
    else if (list) {
      entries.allow('list', ['@list', '@index']);
      await this.#list(list.json, { ...place, context: list.context });
    } else if (set) {
      entries.allow('set', ['@set', '@index']);
      await this.#value(set.json, { ...place, context: set.context });
    } else if (entries.get('@language') && entries.hasOnly('@language')) {
      // The standard takes this for no value at all, so it leaves no gap in a list.
      this.#skips.skip(invalidJsonLd('An object has @language but no @value'), json);
    } else await this.#node(json, entries, place);
  }

  /** An item that is skipped leaves a cell without `rdf:first`. */
  async #list(json: Json, place: Place): Promise<void> {
    const fault = leafFault(place);
    if (fault) throw fault;
    const { context, graph, key, isUnlinked } = place;
    let link = place.take;
    const take = (item: Value | null): void => {
      const cell = isUnlinked ? null : this.blank();
      link(cell);
      this.#add(cell, RDF_FIRST, item, graph);
      link = (next) => this.#add(cell, RDF_REST, next, graph);
    };
    const inner: Place = { context, graph, key, take, isUnlinked, within: 'list' };
    for (const item of itemsOf(json)) await this.#value(item, inner);
    link(RDF_NIL);
  }

  async #node(json: JsonObject, entries: Entries, place: Place): Promise<void> {
    const isGraph = entries.get('@graph') !== undefined && entries.hasOnly('@graph', '@id', '@index');
    const isWrapper = place.within === 'document' && entries.hasOnly('@graph');
    entries.keep('node', NODE_KEYWORDS);
    if (place.inGraphContainer && !(isGraph && place.within === 'map')) {
      const graph = place.id === undefined ? this.blank() : place.id;
      place.take(graph);
      return this.#node(json, entries, { context: place.context, graph, take: ignore });
    }
    const node = this.#nameOf(json, entries, place);
    place.take(node);
    for (const entry of entries.keywords) {
      const { name, json, context } = entry;
      if (name === '@type') this.#types(entry, node, place.graph);
      else if (name === '@reverse') await this.#reverse(entry, node, place.graph);
      else if (name === '@graph' || name === '@included') {
        const graph = name === '@graph' && !isWrapper ? node : place.graph;
        await this.#value(json, { context, graph, take: ignore });
      }
    }
    for (const entry of entries.properties) await this.#property(entry, node, place.graph, false);
  }

  #nameOf(json: JsonObject, entries: Entries, { id }: Place): Node {
    const context = entries.get('@id')?.context;
    if (!context) return id === undefined ? this.blank() : id;
    return this.#skips.attempt(() => resourceOf(entries.text('@id') as string, 'id', context, this), json);
  }

  #types({ json, context }: Entry, node: Node, graph: Graph): void {
    for (const type of itemsOf(json)) {
      if (type.kind === 'null') continue;
      this.#skips.line = type.line;
      const named = this.#skips.attempt(() => {
        if (type.kind === 'string') return resourceOf(type.value, 'term', context, this);
        throw invalidJsonLd('@type must be a string or an array of strings');
      }, type);
      this.#add(node, RDF_TYPE, named, graph);
    }
  }

  async #reverse({ key, json, context }: Entry, node: Node, graph: Graph): Promise<void> {
    if (isEmpty(json)) return;
    this.#skips.line = json.line;
    const entries = new Entries(this.#contexts, this.#skips);
    try {
      if (json.kind !== 'object') throw invalidJsonLd('@reverse must be an object');
      await entries.read(json, context.previous ?? context);
    } catch (error) {
      return this.#skips.skip(error, json, key);
    }
    entries.keep('@reverse', []);
    for (const entry of entries.properties) await this.#property(entry, node, graph, true);
  }

  async #property(
    { key, json, context }: Entry,
    node: Node,
    graph: Graph,
    isReversed: boolean,
  ): Promise<void> {
    const term = context.term(key);
    this.#skips.line = json.line;
    const predicate = this.#skips.attempt(() => predicateOf(key, context), json, key);
    const isSubject = isReversed !== Boolean(term?.reverse);
    const take = (value: Value | null): void =>
      isSubject ? this.#add(value, predicate, node, graph) : this.#add(node, predicate, value, graph);
    const container = term?.['@container'] ?? [];
    const inGraphContainer = container.includes('@graph');
    const place = { context, graph, key, take, inGraphContainer, isSubject, isUnlinked: !node || !predicate };
    const index = container.find((kind) => kind !== '@graph' && kind !== '@set');
    try {
      if (term?.['@type'] === '@json') this.#takeLeaf(jsonLiteral(json), place);
      else if (index === undefined) await this.#value(json, place);
      else if (index === '@list')
        await (isListObject(json, context) ? this.#value(json, place) : this.#list(json, place));
      else if (json.kind !== 'object') await this.#value(json, { ...place, inGraphContainer: false });
      else if (index === '@language') await this.#languageMap(json, place);
      else for (const [name, member] of json.value) await this.#mapMember(name, member, index, place);
    } catch (error) {
      this.#skips.skip(error, json, key);
    }
  }

  async #languageMap(map: JsonObject, place: Place): Promise<void> {
    const { context, key } = place;
    for (const [tag, texts] of map.value) {
      const language = context.expandKey(tag) === '@none' ? undefined : tag;
      for (const text of itemsOf(texts)) {
        if (this.#isPauseDue()) await this.#reading.pacer.pause();
        if (text.kind === 'null') continue;
        this.#skips.line = text.line;
        const add = (): void => {
          if (text.kind !== 'string')
            throw invalidJsonLd(`The language map "${excerpt(key ?? '')}" may hold only strings`);
          this.#takeLeaf(textOf(text, language, directionOf(key, context), this.#skips), place);
        };
        this.#skips.attempt(add, text, tag);
      }
    }
  }

  /** Reads a member of a map whose keys are of the kind `@id`, `@type` or `@index`. */
  async #mapMember(name: string, json: Json, kind: string, place: Place): Promise<void> {
    const [outer, skips] = [place.context, this.#skips];
    skips.line = json.line;
    let context = kind === '@index' ? outer : (outer.previous ?? outer);
    const type = kind === '@type' ? context.term(name) : undefined;
    try {
      if (hasScope(type)) context = await this.#contexts.withScoped(context, type, 'type');
    } catch (error) {
      return skips.skip(error, json, name);
    }
    const indexKey = outer.term(place.key)?.['@index'];
    const isNamed = outer.expandKey(name) !== '@none';
    const attempt = <Result>(make: () => Result): Result | null => skips.attempt(make, json, name);
    const id = isNamed && kind === '@id' ? attempt(() => resourceOf(name, 'id', outer, this)) : undefined;
    let said: [IriValue, Value] | null | undefined;
    if (isNamed && kind === '@type') said = attempt(() => [RDF_TYPE, resourceOf(name, 'term', outer, this)]);
    else if (isNamed && indexKey !== undefined) {
      const index = { kind: 'string', line: json.line, value: name } as const;
      said = attempt(() => [predicateOf(indexKey, outer), scalarValue(index, indexKey, outer, this, skips)]);
    }
    const take = (value: Value | null): void => {
      place.take(value);
      if (said) this.#add(value, ...said, place.graph);
    };
    const isSubject = place.isSubject || said !== undefined;
    await this.#value(json, { ...place, context, take, id, isSubject, within: 'map' });
  }
}

function isListObject(json: Json, context: Context): boolean {
  return json.kind === 'object' && [...json.value.keys()].some((key) => context.expandKey(key) === '@list');
}
