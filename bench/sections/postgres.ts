import { Relay } from '../../test/postgres/proxy.ts';
import { PostgresServer } from '../../test/postgres/server.ts';
import { median } from '../child/timing.ts';
import { formatCount, formatMegabytes, formatMs, formatRatio, formatTable } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import { SystemProcess } from '../system-process.ts';
import { QUADRAT } from '../systems.ts';
import type { Result } from './query-results.ts';
import type { Context, Section } from './section.ts';
import { measureQuery } from './warm-queries.ts';

const SCHEMA = 'bench';

/** A warm query may take this much more than a multiple of its local time. */
const ALLOWED_MS = 1;
const ALLOWED_RATIO = 1.5;

/** The message that ends a statement with parameters. One without starts with `Q`. */
const SYNC = Buffer.from('S\0\0\0\x04', 'latin1');

function inProcess<T>(
  { workspace }: Context,
  url: string,
  use: (child: SystemProcess) => Promise<T>,
): Promise<T> {
  return SystemProcess.run(QUADRAT, { data: workspace.data, folder: url }, use);
}

/** Leaves both stores loaded. */
async function reportLoad(context: Context, server: PostgresServer): Promise<void> {
  const { settings, workspace, report } = context;
  const [local, shared]: number[][] = [[], []];
  for (let run = 1; run <= settings.runs; run++) {
    progress(`postgres load, run ${run} of ${settings.runs}`);
    local.push(await workspace.load(QUADRAT, async (child) => child.age));
    await server.sql(`DROP SCHEMA IF EXISTS ${SCHEMA} CASCADE`);
    shared.push(
      await inProcess(context, server.url(SCHEMA), (child) => child.call('load', []).then(() => child.age)),
    );
  }
  const [localMs, sharedMs] = [median(local), median(shared)];
  const row = ['Load', formatMs(localMs), formatMs(sharedMs), formatRatio(sharedMs / localMs)];
  report.print(formatTable(['', 'Folder', 'PostgreSQL', 'Ratio'], [row]));
  const [{ bytes }] = await server.sql(`SELECT pg_total_relation_size('${SCHEMA}.quadrat_records') AS bytes`);
  report.print(`The table and its index take ${formatMegabytes(Number(bytes))}.`);
}

async function measureWarm({ settings, queries }: Context, child: SystemProcess): Promise<Result[]> {
  const results: Result[] = [];
  for (const query of queries) {
    progress(`postgres warm ${query.name}`);
    results.push(await measureQuery(child, query, settings));
  }
  return results;
}

/** The statements that each query sends, as the first of a new process. */
async function countRoundTrips(context: Context, server: PostgresServer): Promise<number[]> {
  const relay = new Relay(server.port);
  const url = server.url(SCHEMA, await relay.listen());
  let statements = 0;
  relay.judge = (message) => {
    if (message.toString('latin1', 0, 2) === 'Q\0' || message.subarray(-SYNC.length).equals(SYNC))
      statements++;
    return 'pass';
  };
  const counts: number[] = [];
  try {
    for (const { name, text } of context.queries) {
      progress(`postgres cold ${name}`);
      await inProcess(context, url, async (child) => {
        await child.call('open', []);
        statements = 0;
        await child.call('timeQuery', [text], context.settings.timeoutMs);
        counts.push(statements);
      });
    }
    return counts;
  } finally {
    relay.close();
  }
}

async function reportQueries(context: Context, server: PostgresServer): Promise<void> {
  const { queries, workspace, report } = context;
  const local = await workspace.open(QUADRAT, (child) => measureWarm(context, child));
  const shared = await inProcess(context, server.url(SCHEMA), async (child) => {
    await child.call('open', []);
    return measureWarm(context, child);
  });
  const roundTrips = await countRoundTrips(context, server);
  const rows = queries.map(({ name }, at) => {
    const { answer, ms } = shared[at];
    if (answer.digest !== local[at].answer.digest)
      throw new Error(`PostgreSQL has another answer to ${name}.`);
    const margin = ALLOWED_MS + ALLOWED_RATIO * local[at].ms - ms;
    const verdict = margin < 0 ? `OVER by ${formatMs(-margin)}` : formatMs(margin);
    const times = [formatMs(local[at].ms), formatMs(ms), verdict];
    return [name, formatCount(answer.rows), ...times, formatCount(roundTrips[at])];
  });
  report.print(
    `The margin is how far a warm query stays below ${ALLOWED_MS} ms plus ${ALLOWED_RATIO} times its time in ` +
      'a folder. Round trips are the statements that a query sends as the first of a new process, after ' +
      'opening; some are under way at once.',
  );
  report.print(formatTable(['', 'Rows', 'Folder', 'PostgreSQL', 'Margin', 'Cold round trips'], rows));
}

export const postgresSection: Section = {
  id: 'postgres',
  usesQueries: true,
  async run(context) {
    if (!context.systems.includes(QUADRAT)) return;
    const server = await PostgresServer.create();
    try {
      const [{ server_version: version }] = await server.sql('SHOW server_version');
      context.report.section(
        'PostgreSQL',
        `Quadrat in a folder, and on PostgreSQL ${version} with default settings, over loopback. Loads and warm ` +
          `queries are timed as in their own sections. Loads are medians of ${context.settings.runs}.`,
      );
      await reportLoad(context, server);
      await reportQueries(context, server);
    } finally {
      await server.remove();
    }
  },
};
