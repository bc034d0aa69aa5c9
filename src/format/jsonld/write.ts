import { excerpt, QuadratError } from '../../errors.ts';
import type { QuadChunks } from '../../value/chunk.ts';
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import type { Prefixes } from '../../value/prefix.ts';
import { formatTerm } from '../../value/term-syntax.ts';
import { isResource, type Quad, type Resource, type TripleValue, type Value } from '../../value/value.ts';
import { abbreviator, prefixesWhere } from '../abbreviate.ts';
import type { Format } from '../formats.ts';
import { TextOutput } from '../text-output.ts';
import { RDF_TYPE } from './vocabulary.ts';

/** After so much text the open node and graph are closed, so that a reader need hold no more at once. */
const MAX_OBJECT_LENGTH = 1024 * 1024;

const json = JSON.stringify;

/** Whether JSON-LD would take the IRI's scheme for one of these prefixes. */
function looksPrefixed(iri: string, prefixes: Prefixes): boolean {
  const colon = iri.indexOf(':');
  return !iri.startsWith('//', colon + 1) && Object.hasOwn(prefixes, iri.slice(0, colon));
}

/** JSON-LD has no empty prefix, and expands only a namespace that ends in a delimiter. */
export function usablePrefixes(prefixes: Prefixes): Prefixes {
  const isUsable = (name: string, namespace: string): boolean =>
    name !== '' && /[:/?#[\]@]$/.test(namespace) && !looksPrefixed(namespace, prefixes);
  return prefixesWhere(prefixes, isUsable);
}

export function refuseTripleTerm(value: TripleValue): never {
  throw new QuadratError(
    'UNSUPPORTED',
    `JSON-LD cannot hold the triple term ${excerpt(formatTerm(value))}. Use the format nquads or trig.`,
  );
}

/** An object that is still open. One that is `bare` has set the context aside, and spells IRIs in full. */
interface Open {
  readonly id: string;
  readonly bare: boolean;
}

class JsonLdWriter {
  readonly #output: TextOutput;
  readonly #prefixes: Prefixes;
  readonly #abbreviate: (iri: string) => string | undefined;
  readonly #keys = new Set<string>();
  #graph: Open | undefined;
  #node: Open | undefined;
  #key: string | undefined;
  #separator = '\n';
  #openLength = 0;

  constructor(output: TextOutput, prefixes: Prefixes) {
    this.#output = output;
    this.#prefixes = prefixes;
    this.#abbreviate = abbreviator(prefixes);
    const context = json(prefixes, undefined, 2).replaceAll('\n', '\n  ');
    output.write(`{\n  "@context": ${context},\n  "@graph": [`);
  }

  add({ subject, predicate, object, graph }: Quad): void {
    if (this.#openLength > MAX_OBJECT_LENGTH) this.#closeGraph();
    this.#enterGraph(graph);
    const bare = this.#graph?.bare || [subject, predicate, object].some((value) => this.#clashes(value));
    const isType = predicate.value === RDF_TYPE.value && isResource(object);
    const [id, key] = [this.#id(subject, bare), isType ? '"@type"' : this.#id(predicate, bare)];
    // An object may have each key only once.
    const isRepeated = key !== this.#key && this.#keys.has(key);
    if (this.#node?.id !== id || this.#node.bare !== bare || isRepeated) this.#openNode({ id, bare });
    const start = key === this.#key ? ', ' : `${this.#key ? ']' : ''},\n${this.#indent}  ${key}: [`;
    this.#write(start + (isType ? this.#id(object, bare) : this.#value(object, bare)));
    this.#key = key;
    this.#keys.add(key);
  }

  end(): void {
    this.#closeGraph();
    this.#write('\n  ]\n}\n');
  }

  get #indent(): string {
    return this.#graph ? '        ' : '    ';
  }

  #write(text: string): void {
    this.#openLength += text.length;
    this.#output.write(text);
  }

  #open({ id, bare }: Open): void {
    const indent = this.#indent;
    const context = bare ? `${indent}  "@context": null,\n` : '';
    this.#write(`${this.#separator}${indent}{\n${context}${indent}  "@id": ${id}`);
    this.#separator = ',\n';
  }

  #openNode(node: Open): void {
    this.#closeNode();
    this.#open(node);
    this.#node = node;
  }

  #closeNode(): void {
    if (this.#node) this.#write(`]\n${this.#indent}}`);
    this.#node = this.#key = undefined;
    this.#keys.clear();
  }

  #enterGraph(name: Quad['graph']): void {
    const bare = name.kind !== 'default' && this.#clashes(name);
    const graph = name.kind === 'default' ? undefined : { id: this.#id(name, bare), bare };
    if (graph?.id === this.#graph?.id && graph?.bare === this.#graph?.bare) return;
    this.#closeGraph();
    if (!graph) return;
    this.#open(graph);
    this.#write(',\n      "@graph": [');
    [this.#graph, this.#separator] = [graph, '\n'];
  }

  #closeGraph(): void {
    this.#closeNode();
    if (this.#graph) this.#write('\n      ]\n    }');
    [this.#graph, this.#openLength] = [undefined, 0];
  }

  #clashes(value: Value): boolean {
    const iri = value.kind === 'iri' ? value.value : value.kind === 'typed' ? value.datatype : undefined;
    return iri !== undefined && looksPrefixed(iri, this.#prefixes);
  }

  #iri(iri: string, bare: boolean): string {
    return json(bare ? iri : (this.#abbreviate(iri) ?? iri));
  }

  #id({ kind, value }: Resource, bare: boolean): string {
    return kind === 'blank' ? json(`_:${value}`) : this.#iri(value, bare);
  }

  #value(value: Value, bare: boolean): string {
    switch (value.kind) {
      case 'iri':
      case 'blank':
        return `{ "@id": ${this.#id(value, bare)} }`;
      case 'string':
        return json(value.value);
      case 'lang': {
        const direction = value.direction ? `, "@direction": "${value.direction}"` : '';
        return `{ "@value": ${json(value.value)}, "@language": "${value.language}"${direction} }`;
      }
      case 'triple':
        return refuseTripleTerm(value);
      default:
        return `{ "@value": ${json(lexicalForm(value))}, "@type": ${this.#iri(datatypeOf(value), bare)} }`;
    }
  }
}

/**
 * Writes flat JSON-LD. Neighbours that share a graph, subject or predicate are grouped. Every literal
 * is written as its text, so that no reader rounds a number or respells `rdf:JSON`.
 */
export function writeJsonLd(
  chunks: QuadChunks,
  _format: Format,
  prefixes: Prefixes,
): AsyncIterable<Uint8Array> {
  const output = new TextOutput();
  const writer = new JsonLdWriter(output, usablePrefixes(prefixes));
  return output.pieces(
    chunks,
    (quad) => writer.add(quad),
    () => writer.end(),
  );
}
