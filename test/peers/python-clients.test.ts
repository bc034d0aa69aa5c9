/** RDFLib's SPARQL store and SPARQLWrapper work through the server with their default settings. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, onTestFinished, type TestContext, test } from 'vitest';
import { open } from '../../src/index.ts';
import { served } from '../server/support.ts';
import { contentOf } from '../support.ts';
import { findPeer, pythonWith } from './peer.ts';

const COMMON = `
import json, sys, warnings
from rdflib import BNode, ConjunctiveGraph, Dataset, Graph, Literal, Namespace, URIRef, XSD
from rdflib.compare import isomorphic

endpoint = sys.argv[1]
U = Namespace('urn:u:')
TEXT = ' Süß & <100%> + "🌼"\\r\\n\\t'
VALUES = {Literal(TEXT), Literal(''), Literal('chat', lang='fr'), Literal(21), Literal(True), Literal(b'/wA=', datatype=XSD.base64Binary), U.o}

def same(actual, expected):
    assert actual == expected, f'{actual!r} is not {expected!r}'

# Each update, and the objects that each graph has after it.
UPDATES = [
    ('INSERT DATA { u:s u:p 1, 2 GRAPH u:a { u:s u:p 3 } }', {'': [1, 2], 'a': [3]}),
    ('DELETE DATA { u:s u:p 2 }', {'': [1], 'a': [3]}),
    ('INSERT { u:s u:p ?n } WHERE { u:s u:p ?o BIND(?o + 4 AS ?n) }', {'': [1, 5], 'a': [3]}),
    ('DELETE { u:s u:p ?o } WHERE { u:s u:p ?o FILTER(?o < 2) }', {'': [5], 'a': [3]}),
    ('WITH u:a DELETE { u:s u:p ?o } INSERT { u:s u:p 6 } WHERE { u:s u:p ?o }', {'': [5], 'a': [6]}),
    ('CREATE GRAPH u:b', {'': [5], 'a': [6]}),
    ('COPY u:a TO u:b', {'': [5], 'a': [6], 'b': [6]}),
    ('ADD DEFAULT TO u:b', {'': [5], 'a': [6], 'b': [5, 6]}),
    ('MOVE u:b TO u:c', {'': [5], 'a': [6], 'c': [5, 6]}),
    ('CLEAR GRAPH u:a', {'': [5], 'c': [5, 6]}),
    ('DELETE WHERE { u:s u:p ?o }', {'c': [5, 6]}),
    ('LOAD SILENT u:nowhere', {'c': [5, 6]}),
    ('DROP GRAPH u:c', {}),
]
STATE = 'SELECT ?g ?o { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } } ORDER BY ?o'

def check_updates(update, rows):
    for text, expected in UPDATES:
        update('PREFIX u: <urn:u:>\\n' + text)
        state = {}
        for graph, number in rows(STATE):
            state.setdefault(str(graph or '')[len(U):], []).append(int(number))
        same((text, state), (text, expected))
`;

const RDFLIB_STORE = `
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore
store = SPARQLUpdateStore(endpoint, endpoint)
`;

/** Runs a script on an empty store, and gives what the store then holds. No request of it may be refused. */
async function run(context: TestContext, module: string, script: string): Promise<string[]> {
  const python = findPeer(context, pythonWith(`rdflib, ${module}`));
  const store = await open();
  onTestFinished(() => store.close());
  const { url, records } = await served({}, store);
  await promisify(execFile)(python, ['-c', COMMON + script, `${url}sparql`]);
  expect(records.filter(({ status }) => status >= 400)).toEqual([]);
  return contentOf(store);
}

test("RDFLib's Graph adds, finds, counts, queries and removes", async (context) => {
  const script = `${RDFLIB_STORE}
graph = Graph(store, identifier=U.g)
for value in VALUES: graph.add((U.s, U.p, value))
graph.addN([(U.t, U.q, Literal(n), graph) for n in (1, 2)])
same(len(graph), len(VALUES) + 2)
same(set(graph.objects(U.s, U.p)), VALUES)
same(((U.t, U.q, Literal(1)) in graph, (U.t, U.q, Literal(3)) in graph), (True, False))

same([row.o for row in graph.query('SELECT ?o { ?s ?p ?o } ORDER BY ?o', initBindings={'s': U.t})], [Literal(1), Literal(2)])
same([bool(graph.query('ASK { ?s u:q ?o }', initNs={'u': U}, initBindings={'o': Literal(n)})) for n in (1, 3)], [True, False])
same(set(graph.query('CONSTRUCT WHERE { ?s ?p ?o }').graph), set(graph))
same(set(graph.query('DESCRIBE <urn:u:s>').graph.objects()), VALUES)

graph.update('DELETE { ?s ?p ?o } INSERT { ?s ?p "three" } WHERE { ?s ?p ?o }', initBindings={'o': Literal(2)})
graph.remove((U.s, U.p, Literal(TEXT)))
same(set(graph.objects(U.s, U.p)), VALUES - {Literal(TEXT)})
graph.remove((U.s, None, None))
graph.remove((None, None, Literal(1)))
`;
  expect(await run(context, 'rdflib', script)).toEqual(['<urn:u:t> <urn:u:q> "three" <urn:u:g> .\n']);
});

test("RDFLib's Dataset and ConjunctiveGraph keep their graphs apart", async (context) => {
  const script = `${RDFLIB_STORE}
dataset, conjunctive = Dataset(store), ConjunctiveGraph(store)
dataset.add((U.s, U.p, U.unnamed))
dataset.graph(U.a).add((U.s, U.p, U.first))
conjunctive.addN([(U.s, U.p, U.second, conjunctive.get_context(U.b)), (U.s, U.p, U.third, conjunctive.get_context(U.c))])
same({graph.identifier for graph in conjunctive.contexts()}, {U.a, U.b, U.c})
same([graph.identifier for graph in conjunctive.contexts((U.s, U.p, U.second))], [U.b])
same(list(dataset.triples((None, None, None))), [(U.s, U.p, U.unnamed)])
same([row.o for row in dataset.query('SELECT ?o { ?s ?p ?o }')], [U.unnamed])
same(list(dataset.get_context(U.a)), [(U.s, U.p, U.first)])
same((len(dataset), len(conjunctive.get_context(U.b))), (1, 1))
same([row.g for row in conjunctive.query('SELECT ?g { GRAPH ?g { ?s ?p ?o } }', initBindings={'o': U.third})], [U.c])
conjunctive.remove((None, None, None, conjunctive.get_context(U.b)))
dataset.remove_graph(U.c)
`;
  expect(await run(context, 'rdflib', script)).toEqual([
    '<urn:u:s> <urn:u:p> <urn:u:first> <urn:u:a> .\n',
    '<urn:u:s> <urn:u:p> <urn:u:unnamed> .\n',
  ]);
});

test("RDFLib's store runs every form of update", async (context) => {
  expect(await run(context, 'rdflib', `${RDFLIB_STORE}check_updates(store.update, store.query)`)).toEqual([]);
});

test('SPARQLWrapper runs every form of query and update', async (context) => {
  const script = `
from io import BytesIO
from rdflib.query import Result
from SPARQLWrapper import SPARQLWrapper

# It warns of an answer in another format than it asked for, and of an update that is not set to POST, which it posts.
warnings.simplefilter('error', RuntimeWarning)
warnings.filterwarnings('ignore', 'update operations MUST')

def send(text):
    client = SPARQLWrapper(endpoint)
    client.setQuery(text)
    return client.query()

def results(text):
    return Result.parse(BytesIO(send(text).response.read()), format='xml')

check_updates(send, results)
send('INSERT DATA { <urn:u:s> <urn:u:p> %s }' % ', '.join(value.n3() for value in VALUES))
same({row.o for row in results('SELECT ?o { ?s ?p ?o }')}, VALUES)
same(send('SELECT ?o { ?s ?p ?o FILTER(lang(?o) = "fr") }').convert().getElementsByTagName('literal')[0].firstChild.data, 'chat')
same(send('ASK { ?s ?p 21 }').convert().getElementsByTagName('boolean')[0].firstChild.data, 'true')
same(set(send('DESCRIBE <urn:u:s>').convert().objects()), VALUES)
built = send('CONSTRUCT { ?s a <urn:u:Plant> ; ?p [ ?p ?o ] } { ?s ?p ?o FILTER(?o = 21) }').convert()
assert isomorphic(built, Graph().parse(data='<urn:u:s> a <urn:u:Plant> ; <urn:u:p> [ <urn:u:p> 21 ] .', format='turtle'))
send('DELETE { ?s ?p ?o } WHERE { ?s ?p ?o FILTER(isLiteral(?o)) }').convert()
`;
  expect(await run(context, 'SPARQLWrapper', script)).toEqual(['<urn:u:s> <urn:u:p> <urn:u:o> .\n']);
});
