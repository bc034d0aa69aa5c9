/** The stage that turns the syntax of a query or an update into plans, by SPARQL's algebra. */
import { constant, type Query } from '../../engine/plan.ts';
import type { Pacer } from '../../pacer.ts';
import type { Value } from '../../value/value.ts';
import type { QueryOptions } from '../options.ts';
import type * as Syntax from '../parse/syntax.ts';
import type { Operation, QueryRequest, Request, UpdateRequest } from '../request.ts';
import { extended } from './expression.ts';
import { translateGroup } from './group.ts';
import { outermostScope } from './scope.ts';
import { translateSolutions } from './select.ts';
import { Templates } from './template.ts';
import { Translation } from './translation.ts';

function translateQuery(syntax: Syntax.Query, translation: Translation): QueryRequest {
  const scope = outermostScope(translation, syntax);
  const { plan, names } = translateSolutions(scope, syntax, translateGroup);
  const { variables } = scope.names;
  // A variable that has a value in `bindings` has given way to it everywhere, so it is bound only now.
  const given = names.flatMap((name) => {
    const value = translation.binding(name);
    return value ? [{ variable: scope.names.of(name), expression: constant(value) }] : [];
  });
  const whole: Query = {
    plan: extended(plan, given),
    outputs: names.map((name) => scope.names.of(name)),
    variables,
  };
  const templates = new Templates(scope, plan);
  switch (syntax.form) {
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
        template: templates.quads(syntax.template),
        query: { ...templates.query, comparesOutputs: true },
      };
    case 'describe': {
      if (syntax.resources === '*')
        return { form: 'describe', query: whole, resources: [], graphs: scope.graphs };
      const slots = syntax.resources.map((term) => templates.slot(term));
      const resources = slots.filter((slot) => typeof slot === 'object' && 'value' in slot);
      return { form: 'describe', query: templates.query, resources, graphs: scope.graphs };
    }
  }
}

function translateModify(syntax: Syntax.Modify, translation: Translation): Operation {
  const scope = outermostScope(translation, syntax, syntax.within);
  const templates = new Templates(scope, translateGroup(scope, syntax.where));
  const [deletes, inserts] = [syntax.deletes, syntax.inserts].map((quads) =>
    templates.quads(quads, syntax.within),
  );
  return { kind: 'modify', deletes, inserts, query: templates.query };
}

async function translateUpdate(
  syntax: Syntax.Update,
  translation: Translation,
  pacer: Pacer,
): Promise<UpdateRequest> {
  const operations: Operation[] = [];
  let parts: Syntax.DataOperation[] | undefined;
  for (const operation of syntax.operations) {
    if ('quads' in operation) {
      // A template skips what is not RDF. Data that was spelled out must not vanish so.
      if (operation.misfit && operation.kind === 'insertData')
        translation.refuse(
          'INSERT DATA holds a subject that is not an IRI or a blank node.',
          operation.misfit,
        );
      if (!parts) {
        parts = [];
        operations.push({ kind: 'data', parts });
      }
      parts.push(operation);
      continue;
    }
    parts = undefined;
    if (operation.kind === 'modify') operations.push(translateModify(operation, translation));
    else if (operation.kind !== 'load') operations.push(operation);
    else if (!operation.isSilent)
      translation.refuse(
        'LOAD is not supported: an update reaches no network or file. Use load(), or quadrat load.',
      );
    if (pacer.due) await pacer.pause();
  }
  const namesItsDataset = syntax.operations.some(
    (each) =>
      each.kind === 'modify' && (each.within || each.dataset.default.length + each.dataset.named.length > 0),
  );
  return { form: 'update', operations, namesItsDataset };
}

/** @throws `SYNTAX` where the text breaks a rule about the scope of variables, aggregates or labels. */
export async function translate(
  text: string,
  syntax: Syntax.Syntax,
  options: QueryOptions,
  pacer: Pacer,
  bindings: ReadonlyMap<string, Value>,
): Promise<Request> {
  const translation = new Translation(text, options, bindings);
  const request =
    syntax.form === 'update'
      ? await translateUpdate(syntax, translation, pacer)
      : translateQuery(syntax, translation);
  translation.checkBindingsAreUsed();
  return { ...request, refusal: translation.refusal, warnings: translation.warnings };
}
