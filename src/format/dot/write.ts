import type { QuadChunks } from '../../value/chunk.ts';
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import type { Prefixes } from '../../value/prefix.ts';
import { escapeText, formatTerm } from '../../value/term-syntax.ts';
import { isResource, type Quad, type Value } from '../../value/value.ts';
import { abbreviator } from '../abbreviate.ts';
import type { Format } from '../formats.ts';
import { TextOutput } from '../text-output.ts';

/** Graphviz cannot read a very long string, nor lay out a very wide node. */
const LINE = /.{1,100}/gsu;

/** So many nodes are remembered as declared. To declare one again does no harm. */
const REMEMBERED_NODES = 100_000;

/** In a label, Graphviz would interpret `\N` and `&lt;`. */
function escapeLine(line: string): string {
  return line.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');
}

/** A DOT string that shows exactly these texts, each from a new line. They hold no line breaks. */
function quote(...texts: string[]): string {
  const lines = texts.flatMap((text) => text.match(LINE) ?? []);
  return `"${lines.map(escapeLine).join('\\n" + "')}"`;
}

function labeller(prefixes: Prefixes): (value: Value) => string {
  const abbreviate = abbreviator(prefixes);
  const name = (iri: string): string => abbreviate(iri) ?? `<${iri}>`;
  return function label(value: Value): string {
    switch (value.kind) {
      case 'iri':
        return name(value.value);
      case 'blank':
      case 'string':
      case 'lang':
        return formatTerm(value);
      case 'triple':
        return `<<( ${label(value.value.subject)} ${label(value.value.predicate)} ${label(value.value.object)} )>>`;
      default:
        return `"${escapeText(lexicalForm(value))}"^^${name(datatypeOf(value))}`;
    }
  };
}

/**
 * Writes Graphviz DOT, with an edge for each quad. Its label is the predicate, and below that any named
 * graph. A resource is one node, and each use of a literal or triple term is a box of its own.
 */
export function writeDot(chunks: QuadChunks, _format: Format, prefixes: Prefixes): AsyncIterable<Uint8Array> {
  const output = new TextOutput();
  const label = labeller(prefixes);
  const declared = new Set<string>();
  let boxes = 0;

  function nodeOf(value: Value): string {
    if (!isResource(value)) {
      output.write(`  value${++boxes} [shape=box, label=${quote(label(value))}];\n`);
      return `value${boxes}`;
    }
    const id = quote(formatTerm(value));
    if (declared.size === REMEMBERED_NODES) declared.clear();
    if (!declared.has(id)) output.write(`  ${id} [label=${quote(label(value))}];\n`);
    declared.add(id);
    return id;
  }

  function writeEdge({ subject, predicate, object, graph }: Quad): void {
    const place = graph.kind === 'default' ? [] : [`in ${label(graph)}`];
    output.write(`  ${nodeOf(subject)} -> ${nodeOf(object)} [label=${quote(label(predicate), ...place)}];\n`);
  }

  output.write('digraph {\n  rankdir=LR;\n');
  return output.pieces(chunks, writeEdge, () => output.write('}\n'));
}
