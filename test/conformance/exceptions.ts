/**
 * The tests that are known to fail, each with the reason. A key is the suite's folder and the test's
 * name, as a failure is printed: `rdf/rdf11/rdf-turtle#some-test`. A listed test that passes fails the run.
 */
export const EXCEPTIONS: ReadonlyMap<string, string> = new Map(
  ['1', '2', '3', '4a', '5', '6'].map((number) => [
    `sparql/sparql11/service#service${number}`,
    'It needs SERVICE to reach a network, which Quadrat never does.',
  ]),
);
