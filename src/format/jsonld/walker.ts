/** Expansion and the conversion to RDF of JSON-LD 1.1, in one pass that knows its line. */
import { excerpt } from '../../errors.ts';
import {
  defaultGraph,
  type IriValue,
  isResource,
  type Quad,
  type Resource,
  type Value,
} from '../../value/value.ts';
import type { QuadSink } from '../quad-sink.ts';
import type { ReadContext } from '../reader.ts';
import type { Context } from './context.ts';
import { Contexts } from './contexts.ts';
import { type Cursor, Entries, type Entry, hasScope, invalidJsonLd, isNewNode } from './entries.ts';
import { itemsOf, type Json, type JsonObject } from './json.ts';
import { jsonLiteral, textLiteral } from './literals.ts';
import { directionOf, literalOfObject, predicateOf, resourceOf, scalarValue } from './values.ts';
import { RDF_FIRST, RDF_NIL, RDF_REST, RDF_TYPE } from './vocabulary.ts';

const VALUES_BETWEEN_PAUSES = 256;
const NODE_KEYWORDS = ['@id', '@type', '@graph', '@included', '@reverse', '@index'];

type Graph = Quad['graph'];

/** Where a JSON value stands. */
interface Place {
  readonly context: Context;
  readonly graph: Graph;
  /** Takes each value that it stands for. */
  readonly take: (value: Value) => void;
  /** The key of its property. Without one, only nodes may stand here. */
  readonly key?: string | undefined;
  readonly within?: 'document' | 'list' | 'map';
  /** The name of a node that has none, from the key of a map. */
  readonly id?: Resource | undefined;
  /** Whether each node gets a graph of its own. */
  readonly inGraphContainer?: boolean;
}

const ignore = (): void => {};

export class Walker implements Cursor {
  line = 1;
  readonly #reading: ReadContext;
  readonly #sink: QuadSink;
  readonly #contexts: Contexts;
  #valueCount = 0;

  constructor(reading: ReadContext, sink: QuadSink) {
    this.#reading = reading;
    this.#sink = sink;
    this.#contexts = new Contexts(reading);
  }

  /** Adds the quads of a document, or of a part that has the same top level. */
  walk(json: Json): Promise<void> {
    const place = { context: this.#contexts.initial, graph: defaultGraph, take: ignore };
    return this.#value(json, json.kind === 'object' ? { ...place, within: 'document' } : place);
  }

  #add(subject: Value, predicate: IriValue, object: Value, graph: Graph): void {
    if (!isResource(subject))
      throw invalidJsonLd('A literal stands where only a node can, as it would be a subject');
    this.#sink.add({ subject, predicate, object, graph });
  }

  async #value(json: Json, place: Place): Promise<void> {
    if (++this.#valueCount % VALUES_BETWEEN_PAUSES === 0) await this.#reading.pacer.pause();
    this.line = json.line;
    if (json.kind === 'null') return;
    if (json.kind === 'array') {
      if (place.within === 'list') await this.#list(json, place);
      else for (const item of json.value) await this.#value(item, place);
      return;
    }
    let { context } = place;
    const term = context.term(place.key);
    if (json.kind === 'object' && context.previous && place.within !== 'map' && isNewNode(json, context)) {
      context = context.previous;
    }
    if (hasScope(term)) context = await this.#contexts.withScoped(context, term, 'property');
    if (json.kind === 'object') await this.#object(json, context, place);
    else this.#takeLeaf(scalarValue(json, place.key, context, this.#sink), place);
  }

  /** JSON-LD would drop a literal or list that belongs to no property. */
  #takeLeaf(value: Value | undefined, { key, inGraphContainer, take }: Place): void {
    if (value === undefined) return;
    if (key === undefined || inGraphContainer)
      throw invalidJsonLd('A value stands where only a node object can');
    take(value);
  }

  async #object(json: JsonObject, context: Context, place: Place): Promise<void> {
    const entries = new Entries(this.#contexts, this);
    await entries.read(json, context);
    this.line = json.line;
    const [value, list, set] = [entries.get('@value'), entries.get('@list'), entries.get('@set')];
    if (value) this.#takeLeaf(literalOfObject(entries, value), place);
    else if (list) {
      entries.allow('list', ['@list', '@index']);
      await this.#list(list.json, { ...place, context: list.context });
    } else if (set) {
      entries.allow('set', ['@set', '@index']);
      await this.#value(set.json, { ...place, context: set.context });
    } else await this.#node(entries, place);
  }

  async #list(json: Json, place: Place): Promise<void> {
    const { context, graph, key } = place;
    let link = (cell: Resource): void => this.#takeLeaf(cell, place);
    const take = (item: Value): void => {
      const cell = this.#sink.blank();
      link(cell);
      this.#add(cell, RDF_FIRST, item, graph);
      link = (next) => this.#add(cell, RDF_REST, next, graph);
    };
    for (const item of itemsOf(json)) await this.#value(item, { context, graph, key, take, within: 'list' });
    link(RDF_NIL);
  }

  async #node(entries: Entries, place: Place): Promise<void> {
    entries.allow('node', NODE_KEYWORDS);
    const content = entries.get('@graph');
    const isGraph = content !== undefined && entries.hasOnly('@graph', '@id', '@index');
    if (place.inGraphContainer && !(isGraph && place.within === 'map')) {
      const graph = place.id ?? this.#sink.blank();
      place.take(graph);
      return this.#node(entries, { context: place.context, graph, take: ignore });
    }
    const [id, context] = [entries.text('@id'), entries.get('@id')?.context];
    const node =
      id !== undefined && context
        ? resourceOf(id, 'id', context, this.#sink)
        : (place.id ?? this.#sink.blank());
    place.take(node);
    const isWrapper = place.within === 'document' && entries.hasOnly('@graph');
    for (const entry of entries.keywords) {
      const { name, json, context } = entry;
      if (name === '@type') this.#types(entry, node, place.graph);
      else if (name === '@reverse') await this.#reverse(entry, node, place.graph);
      else if (name === '@graph' || name === '@included') {
        await this.#value(json, {
          context,
          graph: name === '@graph' && !isWrapper ? node : place.graph,
          take: ignore,
        });
      }
    }
    for (const entry of entries.properties) await this.#property(entry, node, place.graph, false);
  }

  #types({ json, context }: Entry, node: Resource, graph: Graph): void {
    for (const type of itemsOf(json)) {
      this.line = type.line;
      if (type.kind !== 'string') throw invalidJsonLd('@type must be a string or an array of strings');
      this.#add(node, RDF_TYPE, resourceOf(type.value, 'term', context, this.#sink), graph);
    }
  }

  async #reverse({ json, context }: Entry, node: Resource, graph: Graph): Promise<void> {
    this.line = json.line;
    if (json.kind !== 'object') throw invalidJsonLd('@reverse must be an object');
    const entries = new Entries(this.#contexts, this);
    await entries.read(json, context.previous ?? context);
    entries.allow('@reverse', []);
    for (const entry of entries.properties) await this.#property(entry, node, graph, true);
  }

  #property(
    { key, json, context }: Entry,
    node: Resource,
    graph: Graph,
    isReversed: boolean,
  ): Promise<void> | void {
    this.line = json.line;
    const [term, predicate] = [context.term(key), predicateOf(key, context)];
    const take = (value: Value): void =>
      isReversed === Boolean(term?.reverse)
        ? this.#add(node, predicate, value, graph)
        : this.#add(value, predicate, node, graph);
    const container = term?.['@container'] ?? [];
    const place = { context, graph, key, take, inGraphContainer: container.includes('@graph') };
    if (term?.['@type'] === '@json') return take(jsonLiteral(json));
    const index = container.find((kind) => kind !== '@graph' && kind !== '@set');
    if (index === undefined || json.kind === 'null') return this.#value(json, place);
    if (index === '@list')
      return isListObject(json, context) ? this.#value(json, place) : this.#list(json, place);
    if (json.kind !== 'object') return this.#value(json, { ...place, inGraphContainer: false });
    return index === '@language' ? this.#languageMap(json, place) : this.#map(json, index, place);
  }

  async #languageMap(map: JsonObject, { context, key, take }: Place): Promise<void> {
    for (const [tag, texts] of map.value) {
      const language = context.expandKey(tag) === '@none' ? undefined : tag;
      for (const text of itemsOf(texts)) {
        if (++this.#valueCount % VALUES_BETWEEN_PAUSES === 0) await this.#reading.pacer.pause();
        this.line = text.line;
        if (text.kind === 'string') take(textLiteral(text.value, language, directionOf(key, context)));
        else if (text.kind !== 'null')
          throw invalidJsonLd(`The language map "${excerpt(key ?? '')}" may hold only strings`);
      }
    }
  }

  /** Reads a map whose keys are of the kind `@id`, `@type` or `@index`. */
  async #map(map: JsonObject, kind: string, place: Place): Promise<void> {
    const outer = place.context;
    const indexKey = outer.term(place.key)?.['@index'];
    for (const [name, json] of map.value) {
      this.line = json.line;
      let context = kind === '@index' ? outer : (outer.previous ?? outer);
      const type = kind === '@type' ? context.term(name) : undefined;
      if (hasScope(type)) context = await this.#contexts.withScoped(context, type, 'type');
      const isNamed = outer.expandKey(name) !== '@none';
      const id = isNamed && kind === '@id' ? resourceOf(name, 'id', outer, this.#sink) : undefined;
      let said: [IriValue, Value] | undefined;
      if (isNamed && kind === '@type') said = [RDF_TYPE, resourceOf(name, 'term', outer, this.#sink)];
      else if (isNamed && indexKey !== undefined) {
        const index = { kind: 'string', line: json.line, value: name } as const;
        said = [predicateOf(indexKey, outer), scalarValue(index, indexKey, outer, this.#sink)];
      }
      const take = (value: Value): void => {
        place.take(value);
        if (said) this.#add(value, ...said, place.graph);
      };
      await this.#value(json, { ...place, context, take, id, within: 'map' });
    }
  }
}

function isListObject(json: Json, context: Context): boolean {
  return json.kind === 'object' && [...json.value.keys()].some((key) => context.expandKey(key) === '@list');
}
