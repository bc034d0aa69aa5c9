import type * as Ast from '@traqula/rules-sparql-1-2';
import { UNIT } from '../../engine/plan.ts';
import { defaultGraph, isResource, type Value } from '../../value/value.ts';
import type { GraphName, Operation, Slot, UpdateRequest } from '../request.ts';
import { translateGroup } from './group.ts';
import type { Prologue } from './prologue.ts';
import { outermostScope, type Scope } from './scope.ts';
import { Templates } from './template.ts';

const NO_CLAUSES = { clauses: [] } as unknown as Ast.DatasetClauses;

function graphOf(prologue: Prologue, graph: Ast.GraphRefDefault | Ast.GraphRefSpecific): GraphName {
  return graph.subType === 'default' ? defaultGraph : prologue.iri(graph.graph);
}

function asPattern(block: Ast.Quads): Ast.Pattern {
  if (block.type !== 'graph') return block;
  return { type: 'pattern', subType: 'graph', name: block.graph, patterns: [block.triples], loc: block.loc };
}

function translateModify(
  scope: Scope,
  where: readonly Ast.Pattern[],
  deleted: readonly Ast.Quads[],
  inserted: readonly Ast.Quads[],
  graph?: GraphName,
): Operation {
  const plan = translateGroup(scope, where);
  const templates = new Templates(scope);
  const deletes = templates.quads(deleted, graph);
  const [blank] = templates.labels.values();
  if (blank)
    throw scope.prologue.fault(blank, 'A blank node cannot be deleted by name. Match it with a variable.');
  return { kind: 'modify', deletes, inserts: templates.quads(inserted, graph), query: templates.query(plan) };
}

function isStatement([subject, , object]: readonly Slot[]): boolean {
  const isSubject = typeof subject === 'object' && (subject.kind === 'fresh' || isResource(subject as Value));
  return isSubject && (typeof object !== 'object' || object.kind !== 'nested' || isStatement(object.parts));
}

/** `earlierLabels` has the blank nodes of the request's earlier `INSERT DATA`, which this one may not use. */
function translateData(
  scope: Scope,
  source: Ast.UpdateOperationInsertData,
  earlierLabels: Set<string>,
): Operation {
  const templates = new Templates(scope);
  const inserts = templates.quads(source.data);
  for (const [label, term] of templates.labels) {
    if (earlierLabels.has(label))
      throw scope.prologue.fault(term, 'A blank node label may not be used in two operations.');
    earlierLabels.add(label);
  }
  // A template skips what is not RDF. Data that was spelled out must not vanish so.
  if (!inserts.every(isStatement))
    scope.prologue.refusal = 'INSERT DATA holds a subject that is not an IRI or a blank node.';
  return { kind: 'modify', deletes: [], inserts, query: templates.query(UNIT) };
}

function translateOperation(
  prologue: Prologue,
  source: Ast.UpdateOperation,
  labels: Set<string>,
): Operation[] {
  const within = source.subType === 'modify' && source.graph ? prologue.iri(source.graph) : undefined;
  const scope = outermostScope(
    prologue,
    prologue.dataset(source.subType === 'modify' ? source.from : NO_CLAUSES, within),
  );
  switch (source.subType) {
    case 'insertdata':
      return [translateData(scope, source, labels)];
    case 'deletedata':
      return [translateModify(scope, [], source.data, [])];
    case 'deletewhere':
      return [translateModify(scope, source.data.map(asPattern), source.data, [])];
    case 'modify':
      return [translateModify(scope, source.where.patterns, source.delete, source.insert, within)];
    case 'load':
      if (!source.silent)
        prologue.refusal =
          'LOAD is not supported: an update reaches no network or file. Use load(), or quadrat load.';
      return [];
    case 'clear':
    case 'drop': {
      const { destination } = source;
      const isMany = destination.subType === 'all' || destination.subType === 'named';
      return [{ kind: 'clear', graphs: isMany ? destination.subType : graphOf(prologue, destination) }];
    }
    case 'create':
      return [{ kind: 'create', graph: prologue.iri(source.destination.graph), silent: source.silent }];
    default:
      return [
        {
          kind: source.subType,
          source: graphOf(prologue, source.source),
          target: graphOf(prologue, source.destination),
          silent: source.silent,
        },
      ];
  }
}

export function translateUpdate({ updates }: Ast.Update, prologue: Prologue): UpdateRequest {
  const labels = new Set<string>();
  const operations = updates.flatMap(({ context, operation }) => {
    prologue.declare(context);
    return operation ? translateOperation(prologue, operation, labels) : [];
  });
  return { form: 'update', operations };
}
