/** Random triple patterns and property paths. */
import { type Context, VARIABLES } from './context.ts';
import { anyTerm, NODES, PREDICATES } from './data.ts';
import { reducible, type Text } from './text.ts';

function path(context: Context, levels: number, modifiers: readonly string[], isRepeated = false): Text {
  const { dice } = context;
  const link = (): string => dice.pick([':p', ':q']);
  if (levels === 0) return dice.chance(80) || context.isStar ? link() : dice.pick(PREDICATES);
  const repeats = dice.chance(45);
  const [left, right] = [levels - 1, dice.below(levels)].map((less) =>
    path(context, less, modifiers, isRepeated || repeats),
  );
  if (repeats) return reducible(['(', left, dice.pick(modifiers), ')'], left);
  // Oxigraph drops the repeats among alternatives, which the specification does only under `*`, `+` and `?`.
  const branches = context.isPortable && !isRepeated ? 0 : 1;
  const compound = dice.weighted<Text>(
    [2, () => [left, '/', right]],
    [2 * branches, () => [left, '|', right]],
    [1, () => ['^', left]],
    [context.isStar ? 0 : branches, () => `!(${dice.pick([link(), `^${link()}`, `:number|^${link()}`])})`],
  );
  return reducible(['(', compound, ')'], left);
}

export function triplePattern(context: Context): Text {
  const { dice, vocabulary, isStar } = context;
  // Nodes and literals mostly go to different variables, since a join of the two is empty.
  const [nodes, literals] = [VARIABLES.slice(0, 3), VARIABLES.slice(3)];
  const subject = isStar ? '?a' : dice.pick(dice.chance(90) ? ['?a', ...nodes] : [...NODES, ...literals]);
  const end = (constant: () => string, usual = literals): string => {
    if (dice.chance(8)) return constant();
    return dice.pick(dice.chance(10) ? VARIABLES : usual.filter((name) => name !== subject));
  };
  const node = (): string => dice.pick(NODES);
  const term = (): string => anyTerm(dice, vocabulary);
  // In Oxigraph, a path of no hops does not join a constant to itself unless the graph has it.
  const pathTo = (object: string): Text => {
    const needsHop = context.isPortable && !(subject.startsWith('?') && object.startsWith('?'));
    return [path(context, 1 + dice.below(2), needsHop ? ['+'] : ['*', '+', '?']), object];
  };
  const rest = dice.weighted<Text>(
    [6, () => [dice.pick([':p', ':q']), dice.chance(5) ? '[]' : end(node, nodes)]],
    [3, () => [':number', end(() => dice.pick(vocabulary.numbers))]],
    [2, () => [dice.pick([':date', ':any']), end(term)]],
    [isStar ? 1 : 2, () => [dice.pick(['?p', '?p', '?e']), end(term)]],
    [2, () => pathTo(end(node, nodes))],
  );
  return [subject, rest, '.'];
}
