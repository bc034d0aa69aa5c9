import type * as Ast from '@traqula/rules-sparql-1-2';
import type { Query } from '../../engine/plan.ts';
import type { QueryRequest } from '../request.ts';
import { surroundingsOf } from './group.ts';
import type { Prologue } from './prologue.ts';
import { outermostScope } from './scope.ts';
import { translateSelect } from './select.ts';
import { Templates } from './template.ts';

export function translateQuery(tree: Ast.Query, prologue: Prologue): QueryRequest {
  prologue.declare(tree.context);
  const scope = outermostScope(prologue, prologue.dataset(tree.datasets));
  const { plan, names } = translateSelect(surroundingsOf(scope), tree);
  const { variables } = scope.names;
  const whole: Query = { plan, outputs: names.map((name) => scope.names.of(name)), variables };
  const templates = new Templates(scope);
  switch (tree.subType) {
    case 'select':
      return { form: 'select', query: whole, names };
    case 'ask':
      return {
        form: 'ask',
        query: { plan: { kind: 'slice', input: plan, offset: 0, limit: 1 }, outputs: [], variables },
      };
    case 'construct':
      return {
        form: 'construct',
        template: templates.triples(tree.template.triples),
        query: templates.query(plan),
      };
    case 'describe': {
      const listed = tree.variables.filter((item) => item.type !== 'wildcard');
      const resources = listed
        .map((term) => templates.slot(term))
        .filter((slot) => typeof slot === 'object' && 'value' in slot);
      return {
        form: 'describe',
        query: listed.length > 0 ? templates.query(plan) : whole,
        resources,
        graphs: scope.graphs,
      };
    }
  }
}
