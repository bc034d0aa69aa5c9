/** Steps for a search by words or by a vector. */
import { factsOf } from '../facts.ts';
import type { PlanOf, Variable } from '../plan.ts';
import { has, NONE, only, setOf, type VariableSet } from '../variable-set.ts';
import { appendApart, INDEPENDENT } from './apart.ts';
import { joined } from './estimate.ts';
import type { Chooser, Demand, Line } from './line.ts';

/** Words are ranked anew for each batch of subjects, so only so many are searched among. */
const MOST_SUBJECTS_FOR_WORDS = 8192;

/** Each row gets the hits of its own input, graph and subject. Whatever else it binds already is compared afterwards. */
async function appendStep(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'search'>,
  demand: Demand,
): Promise<void> {
  const { flow } = line;
  const { possible, sensitive } = factsOf(plan);
  const given = flow.certain & (only(plan.subject) | sensitive);
  const copies: [from: Variable, to: Variable][] = [];
  const target = (variable: Variable | undefined): Variable | undefined => {
    if (variable === undefined || has(given, variable)) return undefined;
    if (!has(flow.possible, variable)) return has(demand.variables, variable) ? variable : undefined;
    copies.push([chooser.spare(), variable]);
    return copies[copies.length - 1][0];
  };
  const targets = [plan.subject, plan.predicate, plan.object, plan.graphs.variable, plan.graph].map(target);
  const score = target(plan.score);
  const { among } = plan.graphs;
  const kept = line.kept(demand, possible);
  const keepWith = (pending: readonly Variable[][]): VariableSet => kept | setOf(pending.flat());
  line.add(
    {
      kind: 'search',
      plan,
      graphs: typeof among === 'string' ? among : among.map(chooser.idOf),
      given,
      targets,
      score:
        score === undefined
          ? undefined
          : { variable: score, isLookedUp: chooser.isLookedUp(plan.score as Variable) },
      keep: keepWith(copies),
    },
    joined(flow.estimate, await chooser.statistics.estimate(plan)),
  );
  for (const [at, [from, to]] of copies.entries())
    line.add({ kind: 'copy', from, to, keep: keepWith(copies.slice(at + 1)) });
}

export function appendSearch(
  chooser: Chooser,
  line: Line,
  plan: PlanOf<'search'>,
  demand: Demand,
): Promise<void> {
  const { flow } = line;
  const facts = factsOf(plan);
  const isFew = plan.search.kind === 'vectors' || flow.estimate.rows <= MOST_SUBJECTS_FOR_WORDS;
  if (facts.sensitive !== NONE || (isFew && has(facts.seekable & flow.certain, plan.subject)))
    return appendStep(chooser, line, plan, demand);
  return appendApart(chooser, line, demand, INDEPENDENT, async (own, wanted) => {
    await appendStep(chooser, own, plan, wanted);
    own.bind(facts);
  });
}
