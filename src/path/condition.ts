import { call, constant, type Expression, reference, type Variable } from '../engine/plan.ts';
import { describeInput, excerpt, QuadratError } from '../errors.ts';
import { toValue, type ValueInput } from '../value/convert.ts';
import { StepHolder, type Test } from './step.ts';

/** Tests on a value, all of which must pass. Numbers compare by value across their datatypes. */
export interface Condition {
  readonly lt?: ValueInput;
  readonly lte?: ValueInput;
  readonly gt?: ValueInput;
  readonly gte?: ValueInput;
  /** Equal by value, so `7` finds `"007"^^xsd:short` too. */
  readonly eq?: ValueInput;
  readonly ne?: ValueInput;
  /** Found anywhere in a literal's text. The syntax is RE2's: no back-references and no look-around. */
  readonly regex?: string | RegExp;
  /** Lets `regex` read IRIs and blank node labels too. */
  readonly includeIds?: boolean;
  /** Matches the whole of a text, IRI or label. `%` is any run of characters, and `?` any one. */
  readonly like?: string;
}

const COMPARISONS = { lt: '<', lte: '<=', gt: '>', gte: '>=', eq: '=', ne: '!=' } as const;

function refuse(message: string): never {
  throw new QuadratError('INVALID_ARGUMENT', message);
}

export function isCondition(input: unknown): input is Condition {
  return (
    Object.prototype.toString.call(input) === '[object Object]' &&
    !(input instanceof StepHolder) &&
    !('kind' in (input as object)) &&
    !('termType' in (input as object))
  );
}

function regexPattern(regex: unknown): string {
  if (typeof regex === 'string') return regex;
  if (!(regex instanceof RegExp)) refuse(`regex must be a string or a RegExp, not ${describeInput(regex)}.`);
  const flags = regex.flags.replace(/[^ims]/g, '');
  // RE2 spells a code point \x{…}.
  const source = regex.source.replace(
    /\\(?:u([0-9a-fA-F]{4})|u\{([0-9a-fA-F]+)\}|.)/gs,
    (whole, short, long) => (short || long ? `\\x{${short ?? long}}` : whole),
  );
  return flags ? `(?${flags})${source}` : source;
}

function likeTests(like: unknown): Test[] {
  if (typeof like !== 'string') refuse(`like must be a string, not ${describeInput(like)}.`);
  if (/^%+$/.test(like)) return [];
  // An open end needs no anchor, and a pattern that is then plain text is found far more quickly.
  const body = like.replace(/%+|[?\\.+*()|[\]{}^$]/g, (mark, at) => {
    if (mark[0] === '%') return at === 0 || at + mark.length === like.length ? '' : '.*';
    return mark === '?' ? '.' : `\\${mark}`;
  });
  const pattern = `(?s)${like.startsWith('%') ? '' : '^'}${body}${like.endsWith('%') ? '' : '$'}`;
  // As in Cayley, an empty pattern matches nothing, not even empty text.
  return [{ operator: 'regex', pattern: like === '' ? '.^' : pattern, readsNames: true }];
}

export function testsOf(condition: Condition): Test[] {
  if (!isCondition(condition))
    refuse(`A condition is an object such as { gte: 9 }, not ${describeInput(condition)}.`);
  return Object.entries(condition).flatMap(([key, operand]): Test[] => {
    if (key === 'includeIds') return [];
    if (key === 'like') return likeTests(operand);
    if (key === 'regex')
      return [{ operator: key, pattern: regexPattern(operand), readsNames: condition.includeIds === true }];
    if (Object.hasOwn(COMPARISONS, key))
      return [{ operator: COMPARISONS[key as keyof typeof COMPARISONS], bound: toValue(operand) }];
    return refuse(
      `There is no condition "${excerpt(key)}". Use ${Object.keys(COMPARISONS).join(', ')}, regex or like.`,
    );
  });
}

/** What tests and the order see of a node. */
export type View = (node: Expression) => Expression;

function expressionOf(test: Test, node: Expression, view: View): Expression {
  if (test.operator === 'regex')
    return call('re2', node, constant(toValue(test.pattern)), constant(toValue(test.readsNames)));
  const { operator, bound } = test;
  // SPARQL gives IRIs no order, so their text is compared.
  if (bound.kind !== 'iri' || operator === '=' || operator === '!=')
    return call(operator, node, constant(bound));
  return call(
    '&&',
    call('isiri', node),
    call(operator, call('str', node), call('str', view(constant(bound)))),
  );
}

export function conditionOn(variable: Variable, tests: readonly Test[], view: View): Expression {
  return call('&&', ...tests.map((test) => expressionOf(test, view(reference(variable)), view)));
}
