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
]);

function because(reason: string, tests: readonly string[]): [string, string][] {
  return tests.map((id) => [id, reason]);
}
