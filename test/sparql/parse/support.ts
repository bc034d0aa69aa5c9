import type { QuadratError } from '../../../src/errors.ts';
import { Pacer } from '../../../src/pacer.ts';
import { parse, parserOf } from '../../../src/sparql/parse/parse.ts';
import type { Expression, Path, Query, Term, TriplePattern } from '../../../src/sparql/parse/syntax.ts';
import { formatTerm } from '../../../src/value/term-syntax.ts';

export async function parsed(text: string, pacer = new Pacer()) {
  return parse(parserOf(text, { prefixes: { '': 'e:' } }), pacer);
}

export async function queryOf(text: string) {
  return (await parsed(text)) as Query;
}

export async function operationsOf(text: string) {
  const syntax = await parsed(text);
  if (syntax.form !== 'update') throw new Error('This is a query.');
  return syntax.operations;
}

export function faultOf(text: string): Promise<QuadratError> {
  return parsed(text).then(
    () => Promise.reject(new Error('It parses.')),
    (error) => error,
  );
}

/** A part of a tree in few characters, with operators before their operands. */
export function printed(node: Term | Path | Expression): string {
  const list = (head: string, parts: readonly (Term | Path | Expression)[]) =>
    `(${[head, ...parts.map(printed)].join(' ')})`;
  switch (node.kind) {
    case 'variable':
      return `?${node.name}`;
    case 'blankNode':
      return `_:${node.label}`;
    case 'tripleTerm':
      return list('<<', [node.subject, node.predicate, node.object]);
    case 'call':
      return list(node.isDistinct ? `${node.name} distinct` : node.name, node.args);
    case 'aggregate':
      return list(
        node.isDistinct ? `${node.name} distinct` : node.name,
        node.argument ? [node.argument] : [],
      );
    case 'exists':
      return node.isNegated ? '(not exists)' : '(exists)';
    case 'inverse':
      return list('^', [node.path]);
    case 'sequence':
    case 'alternative':
      return list(node.kind === 'sequence' ? '/' : '|', node.paths);
    case 'repeated':
      return list(node.times, [node.path]);
    case 'negated':
      return `(! ${list('forward', node.forward)} ${list('backward', node.backward)})`;
    case 'int':
    case 'bool':
      return String(node.value);
    default:
      return formatTerm(node).replace(/<e(:[^>]*)>|<http:\/\/www\.w3\.org[^#]*#(\w+)>/g, '$1$2');
  }
}

export function printedTriples(triples: readonly TriplePattern[]): string {
  return triples
    .map(({ subject, predicate, object }) => [subject, predicate, object].map(printed).join(' '))
    .join(' . ');
}
