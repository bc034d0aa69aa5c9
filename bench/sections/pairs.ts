import { fileURLToPath } from 'node:url';
import { GRAPHS, ROWS } from '../data/catalogue.ts';
import { writeCatalogue } from '../data/generate.ts';
import { type Pair, readPairs } from '../data/pairs.ts';
import type { Outcome } from '../outcome.ts';
import { formatCount } from '../report/format.ts';
import { QUADRAT, quadratAs } from '../systems.ts';
import { Workspace } from '../workspace.ts';
import { compareAnswers, type Result, toMeasure } from './query-results.ts';
import type { BySystem } from './rounds.ts';
import type { Context, Section } from './section.ts';
import { describeRepeats, measureWarmQueries } from './warm-queries.ts';

const PAIRS = fileURLToPath(new URL('../pairs', import.meta.url));
const BEST = quadratAs('Best');
const ORDINARY = quadratAs('Ordinary');

/** A plan without its estimates, and with its variables numbered as they appear. */
function shapeOf(plan: string): string {
  const steps = plan.replace(/ *\[rows: .*\]$/gm, '');
  const variables = [...new Set(steps.match(/\?\w+/g))];
  return steps.replace(/\?\w+/g, (variable) => `?${variables.indexOf(variable)}`);
}

function comparePlans({ settings, workspace }: Context, pairs: readonly Pair[]): Promise<boolean[]> {
  return workspace.open(QUADRAT, async (child) => {
    const shape = async (text: string): Promise<string> =>
      shapeOf(await child.call('explain', [text], settings.timeoutMs));
    const verdicts: boolean[] = [];
    for (const { ordinary, best } of pairs) verdicts.push((await shape(ordinary)) === (await shape(best)));
    return verdicts;
  });
}

/** The two spellings run one after the other, in the same process. */
async function measurePairs(context: Context, pairs: readonly Pair[]): Promise<BySystem<Result>[]> {
  const queries = pairs.flatMap(({ name, ordinary, best }) => [
    { name: `${name}, best`, text: best },
    { name: `${name}, ordinary`, text: ordinary },
  ]);
  const measured = await measureWarmQueries('pairs', { ...context, systems: [QUADRAT], queries });
  const results: Outcome<Result>[] = measured.flatMap((bySystem) => [...bySystem.values()]);
  return pairs.map(
    (_, at) =>
      new Map([
        [BEST, results[2 * at]],
        [ORDINARY, results[2 * at + 1]],
      ]),
  );
}

export const pairsSection: Section = {
  id: 'pairs',
  usesQueries: false,
  ownsData: true,
  onRequest: true,
  async run(context) {
    const { settings, report } = context;
    const pairs = await readPairs(PAIRS, settings.match);
    const { results, samePlans } = await Workspace.run(async (workspace) => {
      await writeCatalogue(settings.seed, workspace.data);
      const own = { ...context, workspace };
      return { samePlans: await comparePlans(own, pairs), results: await measurePairs(own, pairs) };
    });

    report.section(
      'Equivalent queries',
      'An ordinary spelling of a query beside the best one, warm and in one process, on generated data with about ' +
        `${formatCount(ROWS)} quads for each predicate and ${GRAPHS} named graphs. ${describeRepeats(settings)} ` +
        'Plans are the same if `explain` differs only in its estimates and the names of variables.',
    );
    report.table(
      pairs.map(({ name }, at) => ({
        ...toMeasure(name, results[at]),
        remarks: { 'Same plan': samePlans[at] ? 'yes' : 'no' },
      })),
    );
    compareAnswers(report, pairs, results);
  },
};
