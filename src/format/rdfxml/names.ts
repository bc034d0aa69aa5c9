/** Spells the IRIs of predicates and types as the names of XML elements. */
import { MAX_PREFIX_LENGTH, type Prefixes } from '../../value/prefix.ts';
import { RDF, XML, XMLNS } from './xml.ts';

/** The characters that may start a name, and those that may go on with it. */
interface Alphabet {
  readonly first: RegExp;
  readonly later: RegExp;
}

function alphabet(first: string, others: string): Alphabet {
  return { first: new RegExp(`[${first}]`, 'u'), later: new RegExp(`[${others}${first}]`, 'u') };
}

/** The main scripts of XML 1.0's fourth edition, which Expat and Xerces still go by. */
const PORTABLE = alphabet(
  'A-Za-z_\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u0131\\u0134-\\u013E\\u0141-\\u0148\\u014A-\\u017E\\u0391-\\u03A1' +
    '\\u03A3-\\u03CE\\u0401-\\u040C\\u040E-\\u044F\\u0451-\\u045C\\u045E-\\u0481\\u05D0-\\u05EA\\u0621-\\u063A' +
    '\\u0641-\\u064A\\u3041-\\u3094\\u30A1-\\u30FA\\u4E00-\\u9FA5\\uAC00-\\uD7A3',
  '\\d.\\-\\u30FC',
);

const FIFTH_EDITION = alphabet(
  'A-Za-z_\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F' +
    '\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}',
  '\\u0300-\\u036F\\d.\\-\\xB7\\u203F\\u2040',
);

/** These are syntax, and so can be neither a property nor a type. */
const SYNTAX = new Set([
  ...['RDF', 'Description', 'ID', 'about', 'parseType', 'resource', 'nodeID', 'datatype', 'li'],
  ...['aboutEach', 'aboutEachPrefix', 'bagID'],
]);

/** A namespace in which even the strictest reader finds no fault. */
const PLAIN_NAMESPACE = /^[a-z][a-z\d+.-]*:(?:\/\/[\w.-]+(?::\d+)?\/|(?!\/\/))[\w.~:/-]*#?$/;

const CUT_ESCAPE = /%[\dA-Fa-f]?$/;
const MAX_REMEMBERED = 10_000;

/** XML and RDF/XML each reserve some namespaces, and some parsers trim one. */
function mayDeclare(namespace: string): boolean {
  const isReserved =
    namespace === XML || namespace === XMLNS || (namespace.startsWith(RDF) && namespace !== RDF);
  return !isReserved && namespace.trimEnd().length === namespace.length;
}

/** Where a local name could start in the IRI, earliest first. */
function* localStarts(iri: string, { first, later }: Alphabet): Generator<number> {
  const characters = [...iri];
  const from = characters.findLastIndex((character) => !later.test(character)) + 1;
  let at = characters.slice(0, from).join('').length;
  for (const character of characters.slice(from)) {
    if (first.test(character) && mayDeclare(iri.slice(0, at))) yield at;
    at += character.length;
  }
}

export function isSyntaxName(iri: string): boolean {
  return iri.startsWith(RDF) && SYNTAX.has(iri.slice(RDF.length));
}

export interface ElementName {
  readonly name: string;
  readonly prefix: string;
  readonly namespace: string;
  /** Whether the root declares the prefix. If not, the element must. */
  readonly isDeclared: boolean;
}

/** Gives names, and collects the namespaces that the root must declare until `closeRoot`. */
export class ElementNames {
  /** Prefixes by namespace: those that the user has, and those of the root. */
  readonly #offered = new Map([[RDF, 'rdf']]);
  readonly #declared = new Map([[RDF, 'rdf']]);
  readonly #taken: ReadonlySet<string>;
  readonly #remembered = new Map<string, ElementName | undefined>();
  #made = 0;
  /** Once the root is written, the prefix of every namespace that has none. */
  #spare: string | undefined;

  constructor(prefixes: Prefixes) {
    this.#taken = new Set(Object.keys(prefixes));
    for (const [prefix, namespace] of Object.entries(prefixes)) {
      const isUsable = /^(?!xml|rdf$)(?:[a-z][\w.-]*)?$/i.test(prefix) && mayDeclare(namespace);
      if (isUsable && !this.#offered.get(namespace)) this.#offered.set(namespace, prefix);
    }
  }

  /** The name for an IRI, if it has one. */
  of(iri: string): ElementName | undefined {
    if (!this.#remembered.has(iri)) {
      if (this.#remembered.size === MAX_REMEMBERED) this.#remembered.clear();
      const start = isSyntaxName(iri) ? undefined : this.#localStart(iri);
      this.#remembered.set(
        iri,
        start === undefined ? start : this.#named(iri.slice(0, start), iri.slice(start)),
      );
    }
    return this.#remembered.get(iri);
  }

  /** The name for a type, if it has one that reads well and that every parser takes. */
  ofType(iri: string): ElementName | undefined {
    const [, namespace] = /^(.*[#/:])[A-Za-z][\w.-]*$/.exec(iri) ?? [];
    return namespace !== undefined && PLAIN_NAMESPACE.test(namespace) ? this.of(iri) : undefined;
  }

  /** The root's prefixes by namespace. If more is to come, they include those that it may well use. */
  closeRoot(isMoreToCome: boolean): ReadonlyMap<string, string> {
    for (const [namespace, prefix] of isMoreToCome ? this.#offered : []) {
      if (PLAIN_NAMESPACE.test(namespace)) this.#declared.set(namespace, prefix);
    }
    this.#spare = this.#newPrefix();
    return this.#declared;
  }

  /** At the end of a namespace of the user's, or else of the longest name. A cut %-escape is the last resort. */
  #localStart(iri: string): number | undefined {
    let [best, bestRank]: [number | undefined, number] = [undefined, Infinity];
    for (const letters of [PORTABLE, FIFTH_EDITION]) {
      for (const start of localStarts(iri, letters)) {
        const cutsEscape = CUT_ESCAPE.test(iri.slice(Math.max(start - 2, 0), start));
        const isOffered = start <= MAX_PREFIX_LENGTH && this.#offered.has(iri.slice(0, start));
        const rank = 4 * Number(cutsEscape) + 2 * Number(letters !== PORTABLE) + Number(!isOffered);
        if (rank < bestRank) [best, bestRank] = [start, rank];
      }
    }
    return best;
  }

  #named(namespace: string, local: string): ElementName {
    const prefix =
      this.#declared.get(namespace) ?? this.#offered.get(namespace) ?? this.#spare ?? this.#newPrefix();
    if (this.#spare === undefined) this.#declared.set(namespace, prefix);
    const name = prefix === '' ? local : `${prefix}:${local}`;
    return { name, prefix, namespace, isDeclared: this.#declared.has(namespace) };
  }

  #newPrefix(): string {
    do this.#made++;
    while (this.#taken.has(`ns${this.#made}`));
    return `ns${this.#made}`;
  }
}
