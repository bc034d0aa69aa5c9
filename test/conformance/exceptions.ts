/**
 * The tests that are known to fail, each with the reason. A key is the suite's folder and the test's
 * name, as a failure is printed: `rdf/rdf11/rdf-turtle#some-test`. A listed test that passes fails the run.
 */
export const EXCEPTIONS: ReadonlyMap<string, string> = new Map([
  ...because(
    'It expects a base direction or a triple term to be dropped, as the file does not declare rdf:version. ' +
      'Quadrat keeps them.',
    ['dir-02', 'tt-01'].map((name) => `rdf/rdf12/rdf-xml/eval#rdf12-xml-${name}`),
  ),
  ...because(
    'It needs SERVICE to reach a network, which Quadrat never does.',
    ['1', '2', '3', '4a', '5', '6'].map((number) => `sparql/sparql11/service#service${number}`),
  ),
  ...because(
    'A computed number has the right value and datatype, but another spelling, such as 2 for 2.0. ' +
      'The runner allows that only where the expected spelling is not also in the data.',
    [
      'sparql/sparql11/aggregates#agg-avg-02',
      'sparql/sparql11/aggregates#agg-err-02',
      'sparql/sparql11/cast#cast-decimal',
      'sparql/sparql11/cast#cast-double',
      'sparql/sparql11/cast#cast-float',
    ],
  ),
  ...because(
    'It needs direct graph identification, which is optional. A graph is named with ?graph=.',
    ['put_get_repeat', 'put_delete_get_delete', 'post_get_post_get', 'head_existing'].map(
      (name) => `sparql/sparql11/graph-store-protocol#${name}_direct`,
    ),
  ),
  ...because('It needs graph creation by POST, which is optional. Such a POST adds to the dataset.', [
    'sparql/sparql11/graph-store-protocol#post_get_new_graph',
  ]),
  ...because(
    'It needs the processing mode of JSON-LD 1.0, in which a feature of 1.1 is an error. Quadrat reads 1.1.',
    jsonLd('c029 ep02 er21 er42 tn01'),
  ),
  ...because(
    'It is for processors of JSON-LD 1.0 only, and 1.1 has changed the rule.',
    jsonLd('e014 e026 e071 e115 e116 er24 er32'),
  ),
  ...because('It needs generalized RDF, in which a blank node may be a predicate.', jsonLd('0118 e038 e075')),
  ...because(
    'It expects the base direction of text in a language to be dropped. Quadrat keeps it, as RDF 1.2 does.',
    jsonLd('di02 di04 di05 di06'),
  ),
  ...because(
    'It needs the option rdfDirection, whose two encodings are not normative and are replaced by RDF 1.2.',
    jsonLd('di09 di10 di11 di12'),
  ),
  ...because(
    'It expects an IRI with a second # to be dropped. Quadrat holds it, as it does in every other format.',
    jsonLd('e111 e112'),
  ),
  ...because(
    'It expects a number in a JSON literal to be rounded to a double. Quadrat keeps its digits.',
    jsonLd('js12'),
  ),
]);

function jsonLd(names: string): string[] {
  return names.split(' ').map((name) => `json-ld#t${name}`);
}

function because(reason: string, tests: readonly string[]): [string, string][] {
  return tests.map((id) => [id, reason]);
}
