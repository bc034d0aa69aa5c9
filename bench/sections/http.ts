import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Answer } from '../child/answer.ts';
import { time } from '../child/timing.ts';
import { timeWarmQuery } from '../child/warm-query.ts';
import { COMPARED_DIGITS } from '../http/results.ts';
import { SparqlClient } from '../http/sparql-client.ts';
import { Virtuoso, virtuosoVersion } from '../http/virtuoso.ts';
import { formatCount, formatMegabytes, formatMs } from '../report/format.ts';
import { ServerProcess } from '../server-process.ts';
import { QUADRAT, type System, VIRTUOSO } from '../systems.ts';
import { measureQueries, type Result, reportQueries } from './query-results.ts';
import { type BySystem, mapResults } from './rounds.ts';
import type { Context, Section, Settings } from './section.ts';
import { describeRepeats } from './warm-queries.ts';

const GRAPHS = 'SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }';
const QUADS = 'SELECT (COUNT(*) AS ?n) { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }';

/** The limit on these two, which are not measured. */
const CENSUS_MS = 600_000;

/** The first asks the right question. Another is a short cut, for the queries that it answers alike. */
type Clients = readonly SparqlClient[];

interface Load {
  readonly ms: number;
  readonly diskBytes: number;
  readonly quads: number;
}

async function countQuads(endpoint: string): Promise<number> {
  return Number((await new SparqlClient(endpoint, CENSUS_MS).select(QUADS))[0].n.value);
}

/** Starts either server, and notes how each was loaded. Quadrat must come first, as it names the graphs. */
class Servers {
  readonly loads: BySystem<Load> = new Map();
  emptyVirtuosoBytes: number | undefined;
  readonly #context: Context;
  #namedGraphs: string[] = [];

  constructor(context: Context) {
    this.#context = context;
  }

  open(system: System, use: (clients: Clients) => Promise<void>): Promise<void> {
    return system === QUADRAT ? this.#openQuadrat(use) : this.#openVirtuoso(use);
  }

  async #openQuadrat(use: (clients: Clients) => Promise<void>): Promise<void> {
    const { settings, workspace } = this.#context;
    const ms = await workspace.ensureLoaded(QUADRAT);
    const diskBytes = await workspace.sizeOf(QUADRAT);
    await ServerProcess.run(workspace.folderOf(QUADRAT), async ({ url }) => {
      const endpoint = `${url}sparql`;
      if (!this.loads.has(QUADRAT)) {
        this.#namedGraphs = (await new SparqlClient(endpoint, CENSUS_MS).select(GRAPHS)).map(
          ({ g }) => g.value,
        );
        this.loads.set(QUADRAT, { ms, diskBytes, quads: await countQuads(endpoint) });
      }
      await use([new SparqlClient(endpoint, settings.timeoutMs)]);
    });
  }

  async #openVirtuoso(use: (clients: Clients) => Promise<void>): Promise<void> {
    const { settings, workspace } = this.#context;
    const folder = workspace.folderOf(VIRTUOSO);
    const size = async (): Promise<number> => (await stat(join(folder, 'virtuoso.db'))).size;
    const ms = await workspace.ensureLoaded(VIRTUOSO, () =>
      Virtuoso.run(folder, workspace.data, async (server) => {
        this.emptyVirtuosoBytes = await size();
        return time(() => server.load());
      }),
    );
    await Virtuoso.run(folder, workspace.data, async (server) => {
      const endpoint = server.endpoint(this.#namedGraphs);
      if (!this.loads.has(VIRTUOSO))
        this.loads.set(VIRTUOSO, { ms, diskBytes: await size(), quads: await countQuads(endpoint) });
      await use([endpoint, server.unionEndpoint].map((url) => new SparqlClient(url, settings.timeoutMs)));
    });
  }
}

async function measureQuery(
  clients: Clients,
  text: string,
  { budgetMs, varyText }: Settings,
): Promise<Result> {
  const answers: Answer[] = [];
  for (const client of clients) answers.push(await client.answer(text));
  const [answer] = answers;
  const readers = clients
    .filter(
      (_, at) => answers[at].certainDigest === answer.certainDigest && answers[at].terms === answer.terms,
    )
    .map((client) => (query: string) => client.read(query));
  return { answer, ms: await timeWarmQuery(readers, { text, terms: answer.terms, budgetMs, varyText }) };
}

function reportLoads({ report }: Context, { loads, emptyVirtuosoBytes }: Servers): void {
  const counts = mapResults(loads, ({ quads }) => quads);
  if (emptyVirtuosoBytes !== undefined) {
    report.print(
      "One load each. Quadrat's is a whole process. Virtuoso's is its bulk loader and a checkpoint, on a running " +
        `server, and its size is that of its database file, which began at ${formatMegabytes(emptyVirtuosoBytes)}.`,
    );
  }
  report.table([
    { label: 'Load', figures: mapResults(loads, ({ ms }) => ms), format: formatMs },
    {
      label: 'Size on disk',
      figures: mapResults(loads, ({ diskBytes }) => diskBytes),
      format: formatMegabytes,
      neutral: true,
    },
    { label: 'Quads', figures: counts, format: formatCount, neutral: true },
  ]);
  report.expectAgreement('the number of quads served', counts);
}

export const httpSection: Section = {
  id: 'http',
  usesQueries: true,
  peers: [VIRTUOSO],
  async run(context) {
    const { settings, report } = context;
    const wanted = context.systems.includes(VIRTUOSO);
    const systems = wanted && virtuosoVersion() ? [QUADRAT, VIRTUOSO] : [QUADRAT];
    const servers = new Servers(context);
    const results = await measureQueries<Clients>(
      'http',
      { ...context, systems },
      {
        open: (system, use) => servers.open(system, use),
        measure: (clients, { text }) => measureQuery(clients, text, settings),
      },
    );

    report.section(
      'Queries over HTTP',
      'One client on loopback, with keep-alive, from sending a GET, or a POST for a long text, until the ' +
        'SPARQL JSON or the N-Triples are parsed and every ' +
        `term is read. \`quadrat serve\` has its default options and writes its request log. ${describeRepeats(settings)} ` +
        `Numbers and booleans are compared by value, to ${COMPARED_DIGITS} digits, since Virtuoso respells them. ` +
        'It departs from SPARQL in places, so another answer is shown but does not fail the run. Here a timeout is a failure. ' +
        'Virtuoso is told the dataset, except where its union of all graphs gives the same answer faster.',
    );
    if (wanted && !systems.includes(VIRTUOSO))
      report.print(
        'Virtuoso is skipped: `virtuoso-t` and `isql-vt` (Debian: virtuoso-opensource-7-bin) are not installed.',
      );
    reportQueries(context, results);
    reportLoads(context, servers);
  },
};
