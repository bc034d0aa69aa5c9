/** The functions of a script, which make values and filters. */
import { lang, string } from '../../value/construct.ts';
import type { Value } from '../../value/value.ts';
import type { Condition } from '../condition.ts';
import type { Arguments } from './arguments.ts';
import type { Item } from './item.ts';
import { byName } from './names.ts';

type GizmoFunction = (args: Arguments) => Item;

function value(count: number, make: (args: Arguments) => Value): GizmoFunction {
  return (args) => ({ kind: 'value', value: make(args.atMost(count)) });
}

function filter(count: number, make: (args: Arguments) => Condition): GizmoFunction {
  return (args) => ({ kind: 'filter', condition: make(args.atMost(count)) });
}

function datatypeIn(args: Arguments): string {
  const item = args.at(1);
  return item.kind === 'value' && item.value.kind === 'iri'
    ? item.value.value
    : args.text(1).replace(/^<(.*)>$/, '$1');
}

function regexIn(args: Arguments): Condition {
  const [pattern, includeIds] = [args.literal(0), args.isAbsent(1) ? false : args.literal(1)];
  if (typeof includeIds !== 'boolean') args.refuse('true or false after the pattern', args.at(1));
  return { regex: pattern instanceof RegExp ? pattern : args.text(0), includeIds };
}

export const FUNCTIONS = byName<GizmoFunction>({
  iri: value(1, (args) => args.terms.iri(args.text(0))),
  bnode: value(1, (args) => args.terms.blank(args.text(0))),
  str: value(1, (args) => string(args.text(0))),
  lang: value(2, (args) => lang(args.text(0), args.text(1))),
  typed: value(2, (args) => args.terms.typed(args.text(0), datatypeIn(args))),
  raw: value(1, (args) => args.terms.raw(args.text(0))),
  lt: filter(1, (args) => ({ lt: args.bound(0) })),
  lte: filter(1, (args) => ({ lte: args.bound(0) })),
  gt: filter(1, (args) => ({ gt: args.bound(0) })),
  gte: filter(1, (args) => ({ gte: args.bound(0) })),
  regex: filter(2, regexIn),
  like: filter(1, (args) => ({ like: args.text(0) })),
});
