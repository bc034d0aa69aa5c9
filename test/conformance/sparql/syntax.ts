/** The tests that a query or an update is, or is not, valid. */
import { readFile } from 'node:fs/promises';
import { QuadratError } from '../../../src/index.ts';
import { Pacer } from '../../../src/pacer.ts';
import { prepare } from '../../../src/sparql/prepare.ts';
import { MF } from '../manifest.ts';
import type { Runner } from '../runner.ts';

export const acceptsSyntax: Runner = async ({ node }, note) => {
  const file = node.one(`${MF}action`);
  const text = await readFile(file.path, 'utf8');
  note('Text', text);
  await prepare(text, { base: file.value }, new Pacer());
};

export const rejectsSyntax: Runner = async (test, note) => {
  try {
    await acceptsSyntax(test, note);
  } catch (error) {
    if (error instanceof QuadratError && error.code === 'SYNTAX') return;
    throw error;
  }
  throw new Error('Invalid SPARQL was accepted.');
};
