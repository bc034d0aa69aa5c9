/** Reads the manifests of the W3C test suites. */
import { readFile } from 'node:fs/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
// @ts-expect-error The package has no types.
import jsonld from 'jsonld';
import { DataFactory, Parser, Store, type Term } from 'n3';

const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
export const MF = 'http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#';
export const RDFT = 'http://www.w3.org/ns/rdftest#';

/** A node of a manifest, from which a runner reads whatever its kind of test needs. */
export class ManifestNode {
  readonly #graph: Store;
  readonly #term: Term;

  constructor(graph: Store, term: Term) {
    this.#graph = graph;
    this.#term = term;
  }

  /** The IRI, or the text of a literal. */
  get value(): string {
    return this.#term.value;
  }

  /** The local path of the file that this node names. */
  get path(): string {
    return fileURLToPath(this.value);
  }

  all(predicate: string): ManifestNode[] {
    const objects = this.#graph.getObjects(this.#term, DataFactory.namedNode(predicate), null);
    return objects.map((object) => new ManifestNode(this.#graph, object));
  }

  one(predicate: string): ManifestNode {
    const [found] = this.all(predicate);
    if (!found) throw new Error(`${this.value} has no ${predicate}.`);
    return found;
  }

  /** The members of the lists that the predicate points to. */
  list(predicate: string): ManifestNode[] {
    const members: ManifestNode[] = [];
    for (let cell of this.all(predicate)) {
      for (; cell.value !== `${RDF}nil`; cell = cell.one(`${RDF}rest`)) members.push(cell.one(`${RDF}first`));
    }
    return members;
  }
}

export interface TestCase {
  /** The last part of the test's IRI, which is unique within its suite. */
  readonly name: string;
  readonly types: readonly string[];
  readonly node: ManifestNode;
  /** The manifest that lists it, and the URL of that one's folder. */
  readonly manifest: ManifestNode;
  readonly folder: string;
}

/** The tests that one manifest lists. */
interface Suite {
  readonly path: string;
  readonly tests: readonly TestCase[];
}

/** By the jsonld package, so that the reader under test does not choose its own tests. */
function jsonLdAsTurtle(text: string, base: string): Promise<string> {
  const documentLoader = async (url: string): Promise<object> => ({
    documentUrl: url,
    document: JSON.parse(await readFile(new URL(url), 'utf8')),
  });
  return jsonld.toRDF(JSON.parse(text), { base, documentLoader, format: 'application/n-quads' });
}

async function readManifest(path: string): Promise<ManifestNode> {
  const [text, baseIRI] = [await readFile(path, 'utf8'), pathToFileURL(path).href];
  const turtle = path.endsWith('.jsonld') ? await jsonLdAsTurtle(text, baseIRI) : text;
  const graph = new Store(new Parser({ format: 'text/turtle', baseIRI }).parse(turtle));
  const [root] = graph.getSubjects(`${RDF}type`, `${MF}Manifest`, null);
  if (!root) throw new Error(`${path} is not a test manifest.`);
  return new ManifestNode(graph, root);
}

function testCaseOf(node: ManifestNode, manifest: ManifestNode, path: string): TestCase {
  const folder = new URL('.', pathToFileURL(path)).href;
  return {
    name: node.value.replace(/^.*[#/]/, ''),
    types: node.all(`${RDF}type`).map(({ value }) => value),
    node,
    manifest,
    folder,
  };
}

/** The suites of these manifests and of all that they include, each once. */
export async function readSuites(paths: readonly string[]): Promise<Suite[]> {
  const suites: Suite[] = [];
  // A set is iterated through what is added on the way.
  const reached = new Set(paths);
  for (const path of reached) {
    const manifest = await readManifest(path);
    const tests = manifest.list(`${MF}entries`).map((node) => testCaseOf(node, manifest, path));
    if (tests.length > 0) suites.push({ path, tests });
    for (const included of manifest.list(`${MF}include`)) reached.add(included.path);
  }
  return suites;
}
