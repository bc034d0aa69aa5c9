/** Traqula as a second opinion: its tree in the shape of ours, and the comparison of the two. */
import { Parser } from '@traqula/parser-sparql-1-2';
import { QuadratError } from '../../../src/errors.ts';
import { Pacer } from '../../../src/pacer.ts';
import { parse, parserOf } from '../../../src/sparql/parse/parse.ts';
import type { ParseOptions } from '../../../src/sparql/parse/terms.ts';
import { iri, lang, string, typed } from '../../../src/value/construct.ts';
import { resolveIri } from '../../../src/value/iri.ts';
import { defaultGraph } from '../../../src/value/value.ts';

// biome-ignore lint/suspicious/noExplicitAny: both trees are walked as plain data.
type Node = any;

const REIFIES = iri('http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies');
const SYNONYMS: Node = { uri: 'iri', isuri: 'isiri' };

/** Converts one tree, and throws for what Traqula leaves to its user to refuse. */
class Conversion {
  #base: string | undefined;
  readonly #prefixes: Map<string, string>;
  readonly #labelsOfData = new Set<string>();

  constructor({ base, prefixes = {} }: ParseOptions) {
    this.#base = base;
    this.#prefixes = new Map(Object.entries(prefixes));
  }

  syntax(tree: Node): Node {
    if (tree.type === 'query') return this.#query(tree);
    const operations = tree.updates.flatMap(({ context, operation }: Node) => {
      this.#declare(context);
      return operation ? [this.#operation(operation)] : [];
    });
    return { form: 'update', operations };
  }

  #declare(definitions: Node[]): void {
    for (const { subType, key, value } of definitions) {
      if (subType === 'base') this.#base = this.#term(value).value;
      if (subType === 'prefix') this.#prefixes.set(key, this.#term(value).value);
    }
  }

  #term(term: Node): Node {
    const { subType, value, prefix, langOrIri } = term;
    if (subType === 'variable') return { kind: 'variable', name: value };
    if (subType === 'blankNode') return { kind: 'blankNode', label: term.label };
    if (subType === 'triple') {
      const [subject, predicate, object] = [term.subject, term.predicate, term.object].map((part) =>
        this.#term(part),
      );
      return { kind: 'tripleTerm', subject, predicate, object };
    }
    if (subType === 'literal') {
      if (langOrIri === undefined) return string(value);
      if (typeof langOrIri !== 'string') return typed(value, this.#term(langOrIri));
      return lang(value, ...(langOrIri.split('--') as [string]));
    }
    if (prefix === undefined) return iri(this.#base ? resolveIri(value, this.#base) : value);
    if (!this.#prefixes.has(prefix)) throw new Error(`${prefix}: is not declared`);
    return iri(this.#prefixes.get(prefix) + value.replace(/\\(.)/g, '$1'));
  }

  #path(path: Node): Node {
    if (path.type === 'term') return this.#term(path);
    const { subType, items } = path;
    if (subType === '!') {
      const members: Node[] = items[0].subType === '|' ? items[0].items : items;
      const forward = members.filter(({ type }) => type === 'term').map((member) => this.#term(member));
      const backward = members.filter(({ type }) => type !== 'term').map(({ items }) => this.#term(items[0]));
      return { kind: 'negated', forward, backward };
    }
    const paths = items.map((item: Node) => this.#path(item));
    if (subType === '^') return { kind: 'inverse', path: paths[0] };
    if (subType === '/' || subType === '|')
      return { kind: subType === '/' ? 'sequence' : 'alternative', paths };
    return { kind: 'repeated', path: paths[0], times: subType };
  }

  #node(node: Node, into: Node[]): Node {
    if (node.type !== 'tripleCollection') return this.#term(node);
    const identifier = this.#term(node.identifier);
    for (const triple of node.triples) {
      const added = this.#triple(triple, into);
      if (node.subType === 'reifiedTriple')
        Object.assign(added, {
          subject: identifier,
          predicate: REIFIES,
          object: { kind: 'tripleTerm', ...added },
        });
    }
    return identifier;
  }

  #triple(triple: Node, into: Node[]): Node {
    const added: Node = {
      subject: this.#node(triple.subject, into),
      predicate: this.#path(triple.predicate),
    };
    into.push(added);
    added.object = this.#node(triple.object, into);
    let reifier: Node;
    for (const annotation of triple.annotations ?? []) {
      if (!reifier || annotation.val) {
        const subject = this.#term(annotation.val ?? annotation.identifier);
        into.push({ subject, predicate: REIFIES, object: { kind: 'tripleTerm', ...added } });
      }
      reifier = annotation.val;
      if (!reifier) this.#node(annotation, into);
    }
    return added;
  }

  #triples({ triples }: Node): Node[] {
    const into: Node[] = [];
    for (const item of triples) {
      if (item.type === 'triple') this.#triple(item, into);
      else this.#node(item, into);
    }
    return into;
  }

  #expression(node: Node): Node {
    const call = (name: string, args: Node[]): Node => ({
      kind: 'call',
      name,
      args: args.map((argument) => this.#expression(argument)),
    });
    switch (node.subType) {
      case 'triple':
        return call('triple', [node.subject, node.predicate, node.object]);
      case 'operation':
        return call(SYNONYMS[node.operator.toLowerCase()] ?? node.operator.toLowerCase(), node.args);
      case 'functionCall':
        return {
          ...call(this.#term(node.function).value, node.args),
          isDistinct: node.distinct || undefined,
        };
      case 'patternOperation':
        return { kind: 'exists', isNegated: node.operator !== 'exists', group: this.#group(node.args) };
      case 'aggregate': {
        const { aggregation, distinct, separator, expression } = node;
        const argument = expression[0].type === 'wildcard' ? undefined : this.#expression(expression[0]);
        return {
          kind: 'aggregate',
          name: aggregation.toLowerCase(),
          isDistinct: distinct,
          argument,
          separator,
        };
      }
      default:
        return this.#term(node);
    }
  }

  #values({ variables, values }: Node): Node {
    const names: string[] = variables.map(({ value }: Node) => value);
    if (new Set(names).size < names.length) throw new Error('a variable is listed twice');
    const rows = values.map((row: Node) => {
      if (Object.keys(row).length !== names.length) throw new Error('a row is short');
      return names.map((name) => row[name] && this.#term(row[name]));
    });
    return { kind: 'values', variables: variables.map((each: Node) => this.#term(each)), rows };
  }

  #group({ patterns }: Node): Node[] {
    return patterns
      .map((pattern: Node) => this.#element(pattern))
      .filter(({ triples }: Node) => triples?.length !== 0);
  }

  #element(node: Node): Node {
    const kind = node.subType;
    switch (kind) {
      case 'bgp':
        return { kind: 'triples', triples: this.#triples(node) };
      case 'union':
        return { kind, groups: node.patterns.map((each: Node) => this.#group(each)) };
      case 'filter':
        return { kind, condition: this.#expression(node.expression) };
      case 'bind':
        return { kind, value: this.#expression(node.expression), target: this.#term(node.variable) };
      case 'values':
        return this.#values(node);
      case 'select':
        return { kind, select: this.#select(node) };
      default:
        return {
          kind,
          name: node.name && this.#term(node.name),
          isSilent: node.silent,
          group: this.#group(node),
        };
    }
  }

  #solutions({ where, values, solutionModifiers: { group, having, order, limitOffset } }: Node): Node {
    return {
      where: where ? this.#group(where) : [],
      groupBy: (group?.groupings ?? []).map((key: Node) =>
        key.variable
          ? { value: this.#expression(key.value), target: this.#term(key.variable) }
          : { value: this.#expression(key) },
      ),
      having: (having?.having ?? []).map((each: Node) => ({
        kind: 'filter',
        condition: this.#expression(each),
      })),
      orderBy: (order?.orderDefs ?? []).map(({ expression, descending }: Node) => ({
        value: this.#expression(expression),
        isDescending: descending,
      })),
      offset: Math.min(limitOffset?.offset ?? 0, Number.MAX_SAFE_INTEGER),
      limit:
        limitOffset?.limit === undefined ? Infinity : Math.min(limitOffset.limit, Number.MAX_SAFE_INTEGER),
      values: values && this.#values(values),
    };
  }

  #select(node: Node): Node {
    const column = (each: Node): Node =>
      each.variable
        ? { value: this.#expression(each.expression), target: this.#term(each.variable) }
        : { target: this.#term(each) };
    return {
      modifier: ['distinct', 'reduced'].find((modifier) => node[modifier]),
      projection: node.variables[0].type === 'wildcard' ? '*' : node.variables.map(column),
      ...this.#solutions(node),
    };
  }

  #setting(clauses: Node[]): Node {
    const listed = (type: string): Node[] =>
      clauses.filter(({ clauseType }) => clauseType === type).map(({ value }) => this.#term(value));
    return {
      dataset: { default: listed('default'), named: listed('named') },
      base: this.#base && iri(this.#base),
    };
  }

  #query(node: Node): Node {
    this.#declare(node.context);
    const form = node.subType;
    const query = { form, ...this.#setting(node.datasets.clauses) };
    if (form === 'select') return { ...query, ...this.#select(node) };
    if (form === 'construct') query.template = this.#triples(node.template);
    if (form === 'describe')
      query.resources =
        node.variables[0].type === 'wildcard' ? '*' : node.variables.map((each: Node) => this.#term(each));
    return { ...query, ...this.#solutions(node) };
  }

  #quads(blocks: Node[], outside?: Node): Node[] {
    return blocks.flatMap((block) => {
      const graph = block.type === 'graph' ? this.#term(block.graph) : outside;
      return this.#triples(block.type === 'graph' ? block.triples : block).map((triple) => ({
        ...triple,
        graph,
      }));
    });
  }

  #graph({ subType, graph }: Node): Node {
    if (subType === 'specific') return this.#term(graph);
    return subType === 'default' ? defaultGraph : subType;
  }

  #data(kind: string, blocks: Node[]): Node {
    const quads = this.#quads(blocks, defaultGraph);
    const labels = labelsIn(kind === 'deleteData' ? withoutBlankNodes(quads) : quads);
    for (const label of labels) {
      if (this.#labelsOfData.has(label)) throw new Error('a label is in two operations');
      this.#labelsOfData.add(label);
    }
    const isRdf = ({ subject, object }: Node): boolean =>
      ['iri', 'blankNode'].includes(subject.kind) && (object.kind !== 'tripleTerm' || isRdf(object));
    return {
      kind,
      quads: quads.filter(isRdf),
      hasBlankNodes: labels.size > 0,
      misfit: quads.every(isRdf) ? undefined : {},
    };
  }

  #operation(node: Node): Node {
    const { subType: kind, silent: isSilent, source, destination } = node;
    switch (kind) {
      case 'insertdata':
      case 'deletedata':
        return this.#data(kind.replace('data', 'Data'), node.data);
      case 'deletewhere': {
        const patterns = node.data.map((block: Node) =>
          block.type === 'graph' ? { subType: 'graph', name: block.graph, patterns: [block.triples] } : block,
        );
        const deletes = withoutBlankNodes(this.#quads(node.data));
        return {
          kind: 'modify',
          deletes,
          inserts: [],
          where: this.#group({ patterns }),
          ...this.#setting([]),
        };
      }
      case 'modify':
        return {
          kind,
          within: node.graph && this.#term(node.graph),
          deletes: withoutBlankNodes(this.#quads(node.delete)),
          inserts: this.#quads(node.insert),
          where: this.#group(node.where),
          ...this.#setting(node.from.clauses),
        };
      case 'load':
        return {
          kind,
          isSilent,
          source: this.#term(source),
          target: destination ? this.#graph(destination) : defaultGraph,
        };
      case 'clear':
      case 'drop':
        return { kind: 'clear', graphs: this.#graph(destination) };
      case 'create':
        return { kind, isSilent, graph: this.#graph(destination) };
      default:
        return { kind, isSilent, source: this.#graph(source), target: this.#graph(destination) };
    }
  }
}

function labelsIn(node: Node, labels = new Set<string>()): Set<string> {
  if (node?.kind === 'blankNode') labels.add(node.label);
  else if (typeof node === 'object') for (const part of Object.values(node)) labelsIn(part, labels);
  return labels;
}

function withoutBlankNodes(quads: Node[]): Node[] {
  if (labelsIn(quads).size > 0) throw new Error('a blank node is deleted');
  return quads;
}

function chained(name: string, node: Node): Node[] {
  return node.kind === 'call' && node.name === name
    ? node.args.flatMap((each: Node) => chained(name, each))
    : [node];
}

/** A tree as text, without what may rightly differ: places, labels, the order of keys and the shape of chains. */
function canonical(tree: Node): string {
  const labels = new Map<string, number>();
  const replacer = (_: string, given: Node): Node => {
    if (typeof given === 'bigint' || typeof given === 'number') return String(given);
    if (typeof given !== 'object' || given === null || Array.isArray(given)) return given;
    const { at: _at, ...node } = given.kind === 'triple' ? { kind: 'tripleTerm', ...given.value } : given;
    if (node.kind === 'blank' || node.kind === 'blankNode') {
      const label = node.label ?? node.value;
      if (!labels.has(label)) labels.set(label, labels.size);
      return `_:${labels.get(label)}`;
    }
    if (node.name === '||' || node.name === '&&') node.args = chained(node.name, node);
    if (node.name === 'group_concat') node.separator ??= ' ';
    return Object.fromEntries(Object.entries(node).sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  // Blank nodes of different operations are different, whatever their labels.
  const parts = tree.form === 'update' ? tree.operations : [tree];
  return parts
    .map((part: Node) => {
      labels.clear();
      return JSON.stringify(part, replacer);
    })
    .join('\n');
}

export interface Comparison {
  readonly verdict:
    | 'same tree'
    | 'both refuse'
    | 'only Quadrat accepts'
    | 'only Traqula accepts'
    | 'trees differ';
  readonly detail: string;
}

const traqula = new Parser();

function traqulasTree(text: string, options: ParseOptions): Node {
  try {
    return new Conversion(options).syntax(traqula.parse(text, { skipValidation: true }));
  } catch (error) {
    return error;
  }
}

/** Parses a text with both. Neither applies the rules about scope. */
export async function compareWithTraqula(text: string, options: ParseOptions): Promise<Comparison> {
  const ours = await (async () => parse(parserOf(text, options), new Pacer()))().catch((error) => {
    if (error instanceof QuadratError) return error;
    throw error;
  });
  const theirs = traqulasTree(text, options);
  if (ours instanceof Error)
    return {
      verdict: theirs instanceof Error ? 'both refuse' : 'only Traqula accepts',
      detail: ours.message,
    };
  if (theirs instanceof Error)
    return { verdict: 'only Quadrat accepts', detail: theirs.message.replace(/\s+/g, ' ').slice(-120) };
  const [left, right] = [canonical(ours), canonical(theirs)];
  if (left === right) return { verdict: 'same tree', detail: '' };
  let at = 0;
  while (left[at] === right[at]) at++;
  const around = (tree: string): string => tree.slice(Math.max(0, at - 60), at + 100);
  return { verdict: 'trees differ', detail: `Quadrat …${around(left)}… Traqula …${around(right)}…` };
}
