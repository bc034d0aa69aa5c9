/** Reads an expected answer that is given as RDF: a graph, or the description of a result set. */
import type * as RDF from '@rdfjs/types';
import { quad, type Row, toValue } from '../../../src/index.ts';
import { type Answer, distinct, tableOfQuads } from './answer.ts';
import { readStatements } from './documents.ts';

const RS = 'http://www.w3.org/2001/sw/DataAccess/tests/result-set#';

export async function readResultGraph(url: string): Promise<Answer> {
  const statements = await readStatements(url);
  const root = statements.find(({ object }) => object.value === `${RS}ResultSet`)?.subject;
  if (!root) return distinct(tableOfQuads(statements.map((it) => quad(it.subject, it.predicate, it.object))));

  const all = (node: RDF.Term, name: string): RDF.Term[] =>
    statements
      .filter(({ subject, predicate }) => subject.equals(node) && predicate.value === RS + name)
      .map(({ object }) => object);
  const indexOf = (solution: RDF.Term): number => Number(all(solution, 'index')[0]?.value ?? 0);
  const rowOf = (solution: RDF.Term): Row =>
    Object.fromEntries(
      all(solution, 'binding').map((cell) => [
        all(cell, 'variable')[0].value,
        toValue(all(cell, 'value')[0]),
      ]),
    );

  const [answer] = all(root, 'boolean');
  if (answer) return answer.value === 'true';
  const solutions = all(root, 'solution').sort((a, b) => indexOf(a) - indexOf(b));
  return {
    variables: all(root, 'resultVariable').map(({ value }) => value),
    rows: solutions.map(rowOf),
    isUnordered: solutions.some((solution) => all(solution, 'index').length === 0),
  };
}
