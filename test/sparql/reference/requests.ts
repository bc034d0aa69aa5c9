/**
 * The reference evaluator: what a query answers and what an update leaves. It is meant to be obviously right
 * and not to be fast, and it shares nothing with `src/`.
 */
import { evaluate, hasSolution, type Ranked, rankedRows, slice } from './algebra.ts';
import { datasetOf } from './dataset.ts';
import { isArbitrary, newBlank } from './functions.ts';
import { distinctBy, isPresent } from './lists.ts';
import { Budget, undetermined } from './no-answer.ts';
import { topScope } from './scope.ts';
import {
  group,
  inScope,
  type Modify,
  type Node,
  type NodeTriple,
  type Operation,
  type QuadPattern,
  type Query,
  type Request,
  type Transfer,
  type Update,
} from './syntax.ts';
import { isLegal, keyOfQuad, type Quad, type Row, type Term, type Triple, tripleTerm } from './terms.ts';

type Quads = readonly Quad[];

export interface Changes {
  readonly added: number;
  readonly deleted: number;
}

export type Expected =
  /** All the rows, of which the answer is any slice that their ranks allow. */
  | { readonly form: 'select'; readonly ranked: Ranked; readonly offset: number; readonly limit: number }
  | { readonly form: 'ask'; readonly answer: boolean }
  | { readonly form: 'construct'; readonly quads: Quads }
  /** An update that fails has no changes. */
  | { readonly form: 'update'; readonly quads: Quads; readonly changes: Changes | undefined };

export const budgetFor = (quads: Quads): Budget => new Budget(4000 + 10 * quads.length);

/** Throws `NoAnswer` if the answer is not determined or costs too much. */
export function expectedOf(request: Request, quads: Quads): Expected {
  return request.kind === 'query' ? answerQuery(request, quads) : runUpdate(request, quads);
}

function answerQuery(query: Query, quads: Quads): Expected {
  const { form, select, template = [], bindings = {} } = query;
  const scope = topScope(datasetOf(quads, query), budgetFor(quads), bindings);
  if (form === 'ask') return { form, answer: hasSolution(select, scope) };
  const ranked = rankedRows(select, scope);
  if (form === 'construct') {
    const rows = slice(ranked, select).map((row) => ({ ...row, ...bindings }));
    return { form, quads: distinctBy(instantiate(template, rows), keyOfQuad) };
  }
  if (!select.columns && Object.keys(bindings).some((name) => !inScope(select).includes(name)))
    undetermined('whether * projects a binding that is not in scope');
  if (ranked.some(({ row }) => Object.values(row).some(isArbitrary))) undetermined('a volatile value');
  return { form, ranked, offset: select.offset ?? 0, limit: select.limit ?? Infinity };
}

/** The quads of a template for each row, less those with an unbound variable or a term out of place. */
function instantiate(template: readonly QuadPattern[], rows: readonly Row[], defaultGraph?: Term): Quad[] {
  return rows.flatMap((row) => {
    const blanks: Record<string, Term> = {};

    function termOf(node: Node): Term | undefined {
      if (node.kind === 'variable') return row[node.name];
      if (node.kind === 'labelled') {
        blanks[node.label] ??= newBlank();
        return blanks[node.label];
      }
      if (node.kind !== 'tripleTerm') return 'key' in node ? node : newBlank();
      const triple = tripleOf(node);
      return triple && tripleTerm(triple);
    }

    function tripleOf(pattern: NodeTriple): Triple | undefined {
      const [subject, predicate, object] = [pattern.subject, pattern.predicate, pattern.object].map(termOf);
      return subject && predicate && object && isLegal({ subject, predicate, object })
        ? { subject, predicate, object }
        : undefined;
    }

    return template
      .map((pattern) => {
        const graph = pattern.graph ? termOf(pattern.graph) : defaultGraph;
        if (graph?.kind === 'blank') undetermined('a blank node as the name of a graph');
        const triple = tripleOf(pattern);
        return triple && (!pattern.graph || graph?.kind === 'iri') ? { ...triple, graph } : undefined;
      })
      .filter(isPresent);
  });
}

function without(quads: Quads, unwanted: Quads): Quads {
  const keys = new Set(unwanted.map(keyOfQuad));
  return quads.filter((quad) => !keys.has(keyOfQuad(quad)));
}

const union = (quads: Quads, more: Quads): Quads => distinctBy([...quads, ...more], keyOfQuad);

function quadsIn(quads: Quads, target: Term | 'DEFAULT' | 'NAMED' | 'ALL'): Quads {
  if (typeof target !== 'string') return quads.filter(({ graph }) => graph?.key === target.key);
  return quads.filter(({ graph }) => target === 'ALL' || target === (graph ? 'NAMED' : 'DEFAULT'));
}

function runUpdate({ operations, bindings }: Update, before: Quads): Expected {
  let quads: Quads | undefined = before;
  for (const operation of operations) quads = quads && applyOperation(operation, quads, bindings);
  if (!quads) return { form: 'update', quads: before, changes: undefined };
  const added = without(quads, before).length;
  return { form: 'update', quads, changes: { added, deleted: before.length + added - quads.length } };
}

/** The quads after an operation, or nothing if it fails. */
export function applyOperation(operation: Operation, quads: Quads, bindings?: Row): Quads | undefined {
  switch (operation.kind) {
    case 'insertData':
      return union(quads, operation.quads);
    case 'deleteData':
      return without(quads, operation.quads);
    case 'clear':
    case 'drop':
      return without(quads, quadsIn(quads, operation.target));
    case 'add':
    case 'copy':
    case 'move':
      return transfer(operation, quads);
    case 'modify':
      return modify(operation, quads, bindings);
    case 'deleteWhere': {
      const blocks = operation.quads.map(({ graph, ...triple }) => {
        const pattern = group({ kind: 'triples', triples: [triple] });
        return graph ? ({ kind: 'graph', name: graph, pattern } as const) : pattern.elements[0];
      });
      return modify(
        { kind: 'modify', deletes: operation.quads, inserts: [], where: group(...blocks) },
        quads,
        bindings,
      );
    }
  }
}

function modify(operation: Modify, quads: Quads, bindings: Row | undefined): Quads {
  const dataset = datasetOf(quads, { from: operation.using, with: operation.with });
  const rows = evaluate(operation.where, topScope(dataset, budgetFor(quads), bindings));
  const [deleted, inserted] = [operation.deletes, operation.inserts].map((template) =>
    instantiate(template, rows, operation.with),
  );
  return union(without(quads, deleted), inserted);
}

function transfer({ kind, source, target, isSilent }: Transfer, quads: Quads): Quads | undefined {
  const moved = quadsIn(quads, source);
  const graph = target === 'DEFAULT' ? undefined : target;
  const isOntoItself = (source === 'DEFAULT' ? undefined : source.key) === graph?.key;
  if (source !== 'DEFAULT' && moved.length === 0) {
    if (isOntoItself && !isSilent) undetermined('a missing graph copied onto itself');
    return isSilent ? quads : undefined;
  }
  if (isOntoItself) return quads;
  const cleared = [...(kind === 'add' ? [] : quadsIn(quads, target)), ...(kind === 'move' ? moved : [])];
  return union(
    without(quads, cleared),
    moved.map((quad) => ({ ...quad, graph })),
  );
}
