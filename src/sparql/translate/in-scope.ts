/** Which variables a pattern has, by its syntax alone. */
import type { Element, Group, Select, Term, TriplePattern, Var } from '../parse/syntax.ts';

/** `isAssigned` says that `AS` or `VALUES` binds the variable there, and not a match. */
type Visit = (variable: Var, isAssigned: boolean) => void;

function visitTerm(term: Term | TriplePattern['predicate'], visit: Visit): void {
  if (term.kind === 'variable') visit(term, false);
  if (term.kind === 'tripleTerm') visitTriple(term, visit);
}

function visitTriple({ subject, predicate, object }: TriplePattern, visit: Visit): void {
  visitTerm(subject, visit);
  visitTerm(predicate, visit);
  visitTerm(object, visit);
}

function visitSelect({ projection, where, values }: Select, visit: Visit): void {
  if (projection === '*') visitInScope(values ? [...where, values] : where, visit);
  else for (const { target, value } of projection) visit(target, value !== undefined);
}

function visitElement(element: Element, visit: Visit): void {
  if ('name' in element) visitTerm(element.name, visit);
  switch (element.kind) {
    case 'triples':
      for (const triple of element.triples) visitTriple(triple, visit);
      break;
    case 'group':
    case 'optional':
    case 'lateral':
    case 'graph':
    case 'service':
      visitInScope(element.group, visit);
      break;
    case 'union':
      for (const group of element.groups) visitInScope(group, visit);
      break;
    case 'bind':
      visit(element.target, true);
      break;
    case 'values':
      for (const variable of element.variables) visit(variable, true);
      break;
    case 'select':
      visitSelect(element.select, visit);
      break;
    case 'minus':
    case 'filter':
  }
}

/** Visits each place that puts a variable in scope, as section 18.2.1 of the specification has it. */
export function visitInScope(group: Group, visit: Visit): void {
  for (const element of group) visitElement(element, visit);
}

export function namesInScope(group: Group, names = new Set<string>()): Set<string> {
  visitInScope(group, ({ name }) => names.add(name));
  return names;
}

/** Whether a variable is written anywhere in a group, in scope or not. */
export function mentions(group: Group, name: string): boolean {
  const pending: object[] = [group];
  for (let part = pending.pop(); part; part = pending.pop()) {
    if ('kind' in part && part.kind === 'variable' && (part as Var).name === name) return true;
    const isValue = 'kind' in part && 'value' in part && part.kind !== 'bind';
    if (isValue) continue;
    for (const [key, field] of Object.entries(part))
      if (typeof field === 'object' && field !== null && key !== 'rows') pending.push(field);
  }
  return false;
}
