/** Random expressions. Functions suit the values that reach them, and constants are drawn from those values. */
import { computeValue } from '../reference/algebra.ts';
import { equal, sortOf } from '../reference/compare.ts';
import { call, type Expression, type Variable, variable } from '../reference/syntax.ts';
import { boolean, integer, iri, isText, string, type Term, XSD, xsd } from '../reference/terms.ts';
import {
  anyConstant,
  COMMON_NAMES,
  correlated,
  isWritable,
  needing,
  type Scene,
  steady,
  tryOut,
} from './scene.ts';
import { LINKS, NAMESPACE } from './vocabulary.ts';

export const COMPARISONS = ['=', '!=', '<', '<=', '>', '>='];

const ORDERED_SORTS = ['number', 'string', 'tagged', 'dateTime', 'date', 'duration', 'time', 'gYear'];

/** The value of an expression on one of the rows that reach it. */
export function sampleOf(scene: Scene, expression: Expression): Term | undefined {
  const row = scene.dice.pick(scene.rows);
  return tryOut(scene, (scope) => computeValue(expression, { row }, scope));
}

function sampleSort(scene: Scene, expression: Expression): string {
  const term = sampleOf(scene, expression) ?? sampleOf(scene, expression);
  return term ? sortOf(term) : 'unbound';
}

/** Mostly a visible variable, and sometimes one that is bound only elsewhere or nowhere. */
export function someVariable({ dice, visible, rows }: Scene): Variable {
  const names = steady(dice.chance(93) ? visible : Object.keys(rows[0]));
  return variable(dice.pick(names.length > 0 && dice.chance(98) ? names : COMMON_NAMES));
}

/** A variable that holds a term of one of the sorts, if one is found. */
export function variableOfSort(scene: Scene, sorts: readonly string[]): Variable | undefined {
  return scene.dice
    .some(5, 5, steady(scene.visible))
    .map(variable)
    .find((name) => sorts.includes(sampleSort(scene, name)));
}

/** A value that the expression takes, or another spelling of one. */
export function constantFor(scene: Scene, expression: Expression): Term {
  const { dice, vocabulary } = scene;
  const term = sampleOf(scene, expression) ?? sampleOf(scene, expression);
  if (!isWritable(term) || dice.chance(4)) return anyConstant(scene);
  if (dice.chance(75)) return term;
  const alike = Object.values(vocabulary.columns)
    .flat()
    .filter(
      (other) =>
        sortOf(other) === sortOf(term) &&
        (sortOf(term) !== 'duration' || other.key.endsWith(term.key.slice(-18))),
    );
  const equals = alike.filter((other) => equal(other, term));
  return dice.pick([term, ...(dice.chance(50) ? equals : alike)]);
}

function onNumber(scene: Scene, operand: Expression): Expression {
  const { dice, vocabulary } = scene;
  const other = (): Expression =>
    (dice.chance(35) && variableOfSort(scene, ['number'])) || dice.pick(vocabulary.columns.number);
  return dice.weighted(
    [5, () => call(dice.pick(['+', '-', '*']), ...dice.some(2, 2, [operand, other()]))],
    [
      1,
      () =>
        call(
          '/',
          operand,
          dice.pick([integer(2), integer(-4), integer(0), xsd('decimal', '0.5'), xsd('double', '2')]),
        ),
    ],
    [3, () => call(dice.pick(['ABS', 'CEIL', 'FLOOR', 'ROUND', 'unary -', 'unary +']), operand)],
    [2, () => call(dice.pick(['xsd:integer', 'xsd:double', 'xsd:boolean', 'xsd:string']), operand)],
  );
}

/** A few characters of a text that the operand takes. */
function partOf(scene: Scene, operand: Expression): Term {
  const term = sampleOf(scene, operand);
  const characters = [...(isText(term) ? term.text : 'a')];
  const start = scene.dice.pick([0, 0, 1, Math.max(characters.length - 1, 0)]);
  return string(
    characters.slice(start, start + 1 + scene.dice.below(2)).join(''),
    scene.dice.chance(needing(scene, 'unportable', 5)) ? 'en' : '',
  );
}

function regexOperands(scene: Scene): Term[] {
  const { dice } = scene;
  const pattern = dice.weighted(
    [3, () => dice.pick(['a', '^a', 'k$', '[a-c]+', 'o.k', '(a|b)', 'a(b)?', 'A', '[0-9]+', '^oak'])],
    [
      needing(scene, 'regexExtensions', 2),
      () => dice.pick(['\\boak\\b', '\\ba', 'k\\b', '(?i)OAK', '(?i)^A']),
    ],
  );
  return [string(pattern), ...dice.some(0, 1, [string('i')])];
}

function onText(scene: Scene, operand: Expression): Expression {
  const { dice } = scene;
  const replace = (): Expression => {
    const [pattern, ...flags] = regexOperands(scene);
    return call(
      'REPLACE',
      operand,
      pattern,
      string(pattern.key.includes('(a|') ? '[$1]' : dice.pick(['', 'x'])),
      ...flags,
    );
  };
  return dice.weighted(
    [4, () => call(dice.pick(['STRLEN', 'UCASE', 'LCASE', 'LANG']), operand)],
    [
      1,
      () =>
        call(
          'SUBSTR',
          operand,
          ...dice.several(1, 2, () => integer(dice.below(3) + (scene.features.has('unportable') ? 0 : 1))),
        ),
    ],
    [
      2,
      () =>
        call(
          'CONCAT',
          operand,
          ...dice.several(0, 2, () => variableOfSort(scene, ['string', 'tagged']) ?? string('x')),
        ),
    ],
    [2, () => call(dice.pick(['STRBEFORE', 'STRAFTER']), operand, partOf(scene, operand))],
    [2, replace],
    [needing(scene, 'unportable', 1), () => call('STRLANG', operand, string('en'))],
    [
      needing(scene, 'awkwardLiterals', 1),
      () => call('STRDT', operand, iri(XSD + dice.pick(['integer', 'string']))),
    ],
    [1, () => call('IRI', call('CONCAT', string(NAMESPACE), operand))],
  );
}

function onDateTime(scene: Scene, operand: Expression): Expression {
  const { dice, vocabulary } = scene;
  const { lasts, months, at } = vocabulary.columns;
  // Oxigraph fails to add months at the end of a month.
  const duration = (): Expression =>
    scene.features.has('unportable')
      ? (variableOfSort(scene, ['duration']) ?? dice.pick([...lasts, ...months, xsd('duration', 'P1Y2DT3H')]))
      : dice.pick(lasts);
  return dice.weighted(
    [
      3,
      () => call(dice.pick(['YEAR', 'MONTH', 'DAY', 'HOURS', 'MINUTES', 'SECONDS', 'xsd:string']), operand),
    ],
    [needing(scene, 'timeTypes', 2), () => call(dice.pick(['+', '-']), operand, duration())],
    [
      needing(scene, 'timeTypes', 2),
      () => call('-', operand, (dice.chance(50) && variableOfSort(scene, ['dateTime'])) || dice.pick(at)),
    ],
  );
}

function onAnything(scene: Scene, operand: Expression, depth: number): Expression {
  const { dice } = scene;
  return dice.weighted(
    [4, () => call('STR', operand)],
    [1, () => call('DATATYPE', operand)],
    [3, () => call('COALESCE', operand, ...dice.several(0, 2, () => randomValue(scene, 0)))],
    [2, () => call('IF', randomCondition(scene, depth - 1), operand, randomValue(scene, 0))],
    [1, () => call('TRIPLE', variableOfSort(scene, ['iri', 'blank']) ?? LINKS[1], dice.pick(LINKS), operand)],
  );
}

export function randomValue(scene: Scene, depth: number): Expression {
  const { dice } = scene;
  if (depth <= 0) return dice.chance(85) ? someVariable(scene) : anyConstant(scene);
  const operand =
    (dice.chance(50) && variableOfSort(scene, [...ORDERED_SORTS, 'triple'])) || randomValue(scene, depth - 1);
  const sort = dice.chance(94)
    ? sampleSort(scene, operand)
    : dice.pick(['number', 'string', 'dateTime', 'triple']);
  if (dice.chance(15)) return onAnything(scene, operand, depth);
  switch (sort) {
    case 'number':
      return dice.chance(25) ? onNumber(scene, onNumber(scene, operand)) : onNumber(scene, operand);
    case 'string':
    case 'tagged':
      return onText(scene, operand);
    case 'dateTime':
      return onDateTime(scene, operand);
    case 'date':
      return call(dice.pick(['YEAR', 'MONTH', 'DAY']), operand);
    case 'triple':
      return call(dice.pick(['SUBJECT', 'PREDICATE', 'OBJECT']), operand);
    default:
      return onAnything(scene, operand, depth);
  }
}

function operatorFor(scene: Scene, operand: Expression): string {
  const isOrdered =
    ORDERED_SORTS.includes(sampleSort(scene, operand)) || scene.dice.chance(needing(scene, 'unportable', 8));
  return scene.dice.pick([...(isOrdered ? COMPARISONS : ['=', '!=']), '=', 'sameTerm']);
}

export function comparisonOf(scene: Scene, operand: Expression): Expression {
  const operands = [operand, constantFor(scene, operand)];
  return call(operatorFor(scene, operand), ...(scene.dice.chance(80) ? operands : operands.reverse()));
}

/** Two variables compared, which an engine may turn into a join. */
function comparisonOfVariables(scene: Scene): Expression {
  const { dice } = scene;
  const left = someVariable(scene);
  const others = { ...scene, visible: scene.visible.filter((name) => name !== left.name) };
  const right = variableOfSort(others, [sampleSort(scene, left)]) ?? someVariable(others);
  if (dice.chance(15)) return call('=', call('STR', left), call('STR', right));
  return call(dice.chance(40) ? '=' : operatorFor(scene, left), left, right);
}

function textTest(scene: Scene): Expression {
  const { dice } = scene;
  const text = variableOfSort(scene, ['string', 'tagged']) ?? call('STR', someVariable(scene));
  return dice.weighted(
    [3, () => call(dice.pick(['CONTAINS', 'STRSTARTS', 'STRENDS']), text, partOf(scene, text))],
    [3, () => call('REGEX', text, ...regexOperands(scene))],
    [1, () => call('LANGMATCHES', call('LANG', text), string(dice.pick(['en', 'EN-GB', '*'])))],
  );
}

function membership(scene: Scene): Expression {
  const { dice } = scene;
  const operand = randomValue(scene, dice.chance(80) ? 0 : 1);
  const item = (): Expression => (dice.chance(92) ? constantFor(scene, operand) : someVariable(scene));
  // Only a variable is repeated: a pattern within an operand would repeat its blank node labels.
  if (operand.kind === 'variable' && dice.chance(30))
    return call('||', call('=', operand, item()), call('=', operand, item()));
  return call(
    dice.pick(['IN', 'IN', 'NOT IN']),
    operand,
    ...dice.several(scene.features.has('unportable') ? 0 : 1, dice.chance(90) ? 3 : 20, item),
  );
}

export function randomExists(scene: Scene): Expression {
  return {
    kind: scene.dice.chance(55) ? 'exists' : 'notExists',
    pattern: scene.existsPattern({ ...correlated(scene), reserved: [], volatiles: [] }),
  };
}

export function randomCondition(scene: Scene, depth: number): Expression {
  const { dice } = scene;
  const inner = (): Expression => randomCondition(scene, depth - 1);
  const nests = depth > 0 ? 1 : 0;
  return dice.weighted(
    [6, () => comparisonOf(scene, someVariable(scene))],
    [4, () => comparisonOf(scene, variableOfSort(scene, ORDERED_SORTS) ?? someVariable(scene))],
    [6, () => comparisonOf(scene, randomValue(scene, 1 + dice.below(2)))],
    [5, () => comparisonOfVariables(scene)],
    [3, () => membership(scene)],
    [3, () => textTest(scene)],
    [3, () => call('BOUND', someVariable(scene))],
    [
      2,
      () => call(dice.pick(['isIRI', 'isBLANK', 'isLITERAL', 'isNUMERIC', 'isTRIPLE']), someVariable(scene)),
    ],
    [1, () => (dice.chance(70) ? randomValue(scene, dice.below(2)) : boolean(dice.chance(60)))],
    [scene.depth > 0 ? 5 : 0, () => randomExists(scene)],
    [3 * nests, () => call('!', inner())],
    [6 * nests, () => call(dice.pick(['&&', '||']), inner(), inner())],
  );
}
