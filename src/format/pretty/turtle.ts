/** An outline as Turtle or TriG. */
import type { Pacer } from '../../pacer.ts';
import { isBlankLabel } from '../../value/blank-label.ts';
import type { QuadChunks } from '../../value/chunk.ts';
import { datatypeOf, lexicalForm } from '../../value/literal.ts';
import type { Prefixes } from '../../value/prefix.ts';
import { escapeText, languageSuffix } from '../../value/term-syntax.ts';
import type { Value } from '../../value/value.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import { abbreviator, withCommonPrefixes } from '../abbreviate.ts';
import { TextOutput } from '../text-output.ts';
import { FORM, Outline, type Property } from './outline.ts';
import { joinedWithin, prefixesNamed, remembering, WIDTH } from './page.ts';
import { SortedQuads } from './sorted-quads.ts';

const INDENT = '    ';

/** The literals that need no quotes. Some readers would respell a bare `01` or `+1`. */
const BARE = new Map<string, RegExp>([
  [DATATYPE.boolean, /^(?:true|false)$/],
  [DATATYPE.integer, /^(?:0|-?[1-9]\d*)$/],
  [DATATYPE.decimal, /^-?(?:0|[1-9]\d*)\.\d+$/],
  [DATATYPE.double, /^-?\d(?:\.\d+)?[eE][+-]?\d+$/],
]);

/** Whether the text may follow a prefix with no escapes. Not every reader takes two dots in a row. */
function isLocalName(text: string): boolean {
  return text === '' || (isBlankLabel(text.replace(/%[\dA-Fa-f]{2}/g, '_')) && !text.includes('..'));
}

/** Text of several lines keeps its line breaks, and those of its quotes that cannot end it. */
function quoted(text: string): string {
  const escaped = escapeText(text);
  if (!text.includes('\n')) return `"${escaped}"`;
  const long = escaped.replace(/\\(?:(")(?=[^\\])|.)/gs, (sequence, quote?: string) =>
    sequence === '\\n' ? '\n' : (quote ?? sequence),
  );
  return `"""${long}"""`;
}

type Pieces = Generator<Uint8Array>;

class TurtleWriter {
  /** The names of the prefixes that have been written. */
  readonly used = new Set<string>();
  readonly #outline: Outline;
  readonly #abbreviate: (iri: string) => string | undefined;
  readonly #output = new TextOutput();
  readonly #term = remembering((term: number) => this.#value(this.#outline.quads.value(term)));

  constructor(outline: Outline, prefixes: Prefixes) {
    this.#outline = outline;
    this.#abbreviate = abbreviator(prefixes, (_, rest) => isLocalName(rest));
  }

  /** A blank line stands between any two of: the declarations, subjects and graphs. */
  *document(declared: Prefixes): Pieces {
    const output = this.#output;
    let gap = '';
    for (const [name, namespace] of Object.entries(declared)) {
      output.write(`@prefix ${name}: <${namespace}> .\n`);
      gap = '\n';
    }
    for (const { graph, subjects } of this.#outline.sections()) {
      if (graph !== 0) output.write(`${gap}${this.#term(graph)} {\n`);
      if (graph !== 0) gap = '';
      for (const row of subjects) {
        output.write(gap);
        yield* this.#subject(row, graph === 0 ? '' : INDENT);
        gap = '\n';
      }
      if (graph !== 0) output.write('}\n');
    }
    yield* output.rest();
  }

  *#subject(row: number, indent: string): Pieces {
    const [subject, properties] = [this.#outline.subjectAt(row), this.#outline.propertiesAt(row)];
    const start = indent + (this.#outline.formOf(subject) === FORM.unmentioned ? '[]' : this.#term(subject));
    const inner = indent + INDENT;
    if (properties.length === 1) {
      yield* this.#property(properties[0], `${start} `, indent);
    } else {
      const hasType = properties[0].predicate === this.#outline.type;
      if (!hasType) this.#output.write(`${start}\n`);
      yield* this.#properties(properties, hasType ? `${start} ` : inner, inner);
    }
    this.#output.write(' .\n');
  }

  /** `start` is what stands before the first on its line. */
  *#properties(properties: readonly Property[], start: string, indent: string): Pieces {
    for (const [at, property] of properties.entries()) {
      if (at > 0) this.#output.write(' ;\n');
      yield* this.#property(property, at > 0 ? indent : start, indent);
    }
  }

  *#property({ predicate, objects }: Property, start: string, indent: string): Pieces {
    const output = this.#output;
    const head = start + this.#predicate(predicate);
    const line = this.#objectsWithin(WIDTH - head.length - '  ;'.length, objects);
    if (line !== undefined) output.write(`${head} ${line}`);
    else if (objects.length === 1) {
      output.write(`${head} `);
      yield* this.#block(objects[0], indent);
    } else {
      output.write(head);
      yield* this.#column(objects, ',', indent + INDENT);
    }
    if (output.isFull) yield output.take();
  }

  /** Each object on a line of its own, or on several. */
  *#column(objects: Iterable<number>, separator: string, indent: string): Pieces {
    let mark = '';
    for (const object of objects) {
      const line = this.#within(WIDTH - indent.length - ' ;'.length, object);
      this.#output.write(`${mark}\n${indent}${line ?? ''}`);
      if (line === undefined) yield* this.#block(object, indent);
      if (this.#output.isFull) yield this.#output.take();
      mark = separator;
    }
  }

  /** An object that may take several lines, from a line that has this indent. */
  *#block(object: number, indent: string): Pieces {
    const [outline, output, inner] = [this.#outline, this.#output, indent + INDENT];
    const form = outline.formOf(object);
    const properties = form === FORM.nested ? outline.propertiesOf(object) : [];
    if (form === FORM.list) {
      output.write('(');
      yield* this.#column(outline.itemsOf(object), '', inner);
      output.write(`\n${indent})`);
    } else if (properties.length > 0) {
      output.write('[\n');
      yield* this.#properties(properties, inner, inner);
      output.write(`\n${indent}]`);
    } else output.write(form === FORM.nested ? '[]' : this.#leaf(object));
  }

  #objectsWithin(room: number, objects: Iterable<number>, separator = ', '): string | undefined {
    const line = joinedWithin(room, objects, separator, (object, left) => this.#within(left, object));
    return line?.includes('\n') ? undefined : line;
  }

  /** The object on one line. A list must fit `room` for that, and a nested node have one property too. */
  #within(room: number, object: number): string | undefined {
    const form = this.#outline.formOf(object);
    if (form === FORM.list) {
      const items = this.#objectsWithin(room - '(  )'.length, this.#outline.itemsOf(object), ' ');
      return items && `( ${items} )`;
    }
    if (form !== FORM.nested) return this.#leaf(object);
    const properties = this.#outline.propertiesOf(object);
    if (properties.length !== 1) return properties.length === 0 ? '[]' : undefined;
    const head = `[ ${this.#predicate(properties[0].predicate)} `;
    const objects = this.#objectsWithin(room - head.length - ' ]'.length, properties[0].objects);
    return objects && `${head}${objects} ]`;
  }

  #predicate(term: number): string {
    return term === this.#outline.type ? 'a' : this.#term(term);
  }

  #leaf(object: number): string {
    return object === this.#outline.nil ? '()' : this.#term(object);
  }

  #iri(iri: string): string {
    const short = this.#abbreviate(iri);
    if (short !== undefined) this.used.add(short.slice(0, short.indexOf(':')));
    return short ?? `<${iri}>`;
  }

  #value(value: Value): string {
    switch (value.kind) {
      case 'iri':
        return this.#iri(value.value);
      case 'blank':
        return `_:${this.#outline.labelOf(this.#outline.quads.termOf(value))}`;
      case 'string':
        return quoted(value.value);
      case 'lang':
        return `${quoted(value.value)}@${languageSuffix(value)}`;
      case 'triple': {
        const { subject, predicate, object } = value.value;
        return `<<( ${this.#value(subject)} ${this.#value(predicate)} ${this.#value(object)} )>>`;
      }
      default: {
        const [text, datatype] = [lexicalForm(value), datatypeOf(value)];
        return BARE.get(datatype)?.test(text) ? text : `${quoted(text)}^^${this.#iri(datatype)}`;
      }
    }
  }
}

/** `prefixes` is called once all quads have been read. */
export async function* writePrettyTurtle(
  chunks: QuadChunks,
  prefixes: () => Prefixes,
  pacer: Pacer,
): AsyncIterable<Uint8Array> {
  const outline = await Outline.of(await SortedQuads.of(chunks, pacer), 'all', pacer);
  const offered = withCommonPrefixes(prefixes());
  const writer = new TurtleWriter(outline, offered);
  // A rehearsal shows which prefixes are used, without holding the text.
  for (const _ of writer.document({})) await pacer.pause();
  yield* writer.document(prefixesNamed(writer.used, offered));
}
