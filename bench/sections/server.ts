import { rm } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { time } from '../child/timing.ts';
import { formatCount, formatMegabytes, formatMs, formatTable } from '../report/format.ts';
import { progress } from '../report/progress.ts';
import { loadStore, ServerProcess } from '../server-process.ts';
import { QUADRAT } from '../systems.ts';
import type { Section } from './section.ts';

const CLIENTS = 32;
const REQUESTS_PER_WRITE = 5;
const SUBJECTS = 1000;
const MEMORY_SAMPLES = 30;
const RUNAWAY_PROBES = 50;

/** How much higher the peak of the last third may be than that of the middle third. */
const MOST_GROWTH = 1.25;

const RUNAWAY =
  'SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER(CONCAT(STR(?c), STR(?f), STR(?i), "x") = "") }';

/** The time of each request, in milliseconds. */
interface Times {
  readonly reads: number[];
  readonly writes: number[];
}

/** Adds a quad, and one to a counter that all clients share, which a lost update would leave short. */
function writeOf(name: string): string {
  return `INSERT DATA { <urn:bench:${name}> <urn:bench:written> true };
    DELETE { <urn:bench:counter> <urn:bench:is> ?n } INSERT { <urn:bench:counter> <urn:bench:is> ?next }
    WHERE { <urn:bench:counter> <urn:bench:is> ?n BIND(?n + 1 AS ?next) }`;
}

async function lookUp(server: ServerProcess, subject: string): Promise<void> {
  const rows = await server.select(`SELECT ?p ?o { <${subject}> ?p ?o } LIMIT 20`);
  if (rows.length === 0) throw new Error(`The server found nothing about ${subject}.`);
}

async function mix(server: ServerProcess, subjects: readonly string[], durationMs: number): Promise<Times> {
  const times: Times = { reads: [], writes: [] };
  const end = performance.now() + durationMs;
  async function client(number: number): Promise<void> {
    for (let turn = number; performance.now() < end; turn++) {
      if (turn % REQUESTS_PER_WRITE === 0)
        times.writes.push(await time(() => server.update(writeOf(`${number}:${turn}`))));
      else
        times.reads.push(
          await time(() => lookUp(server, subjects[(turn * CLIENTS + turn + number) % subjects.length])),
        );
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, (_, number) => client(number)));
  return times;
}

/** The peak of resident memory in each third of the time. */
async function watchMemory(server: ServerProcess, durationMs: number): Promise<number[]> {
  const start = performance.now();
  const peaks = [0, 0, 0];
  for (let sample = 0; sample < MEMORY_SAMPLES; sample++) {
    await setTimeout(Math.max(0, start + ((sample + 0.5) * durationMs) / MEMORY_SAMPLES - performance.now()));
    const [, bytes] = /^process_resident_memory_bytes (\d+)/m.exec(await server.get('metrics')) ?? [];
    const third = Math.floor((sample * 3) / MEMORY_SAMPLES);
    peaks[third] = Math.max(peaks[third], Number(bytes));
  }
  return peaks;
}

async function besideRunaway(server: ServerProcess, subject: string): Promise<Record<string, number[]>> {
  const leaving = new AbortController();
  const runaway = server.select(RUNAWAY, leaving.signal).then(
    () => false,
    (error: Error) => error.name === 'AbortError',
  );
  const [health, reads]: number[][] = [[], []];
  for (let probe = 0; probe < RUNAWAY_PROBES; probe++) {
    health.push(await time(() => server.get('health')));
    reads.push(await time(() => lookUp(server, subject)));
  }
  leaving.abort();
  if (!(await runaway)) throw new Error('The runaway query ended by itself.');
  return { '`/health` beside a runaway query': health, 'Reads beside a runaway query': reads };
}

async function checkWrites(server: ServerProcess, writes: number): Promise<void> {
  const [{ n: quads }] = await server.select('SELECT (COUNT(*) AS ?n) { ?s <urn:bench:written> true }');
  const counter = (await server.select('SELECT ?n { ?s <urn:bench:is> ?n }')).map(({ n }) => n.value).join();
  if (Number(quads.value) === writes && Number(counter) === writes) return;
  throw new Error(`Of ${writes} writes, ${quads.value} are stored, and their counter is ${counter}.`);
}

function percentiles(times: readonly number[]): string[] {
  const sorted = times.toSorted((a, b) => a - b);
  return [0.5, 0.99].map((share) => formatMs(sorted[Math.ceil(sorted.length * share) - 1]));
}

export const serverSection: Section = {
  id: 'server',
  usesQueries: false,
  async run({ settings: { durationMs }, systems, workspace, report }) {
    if (!systems.includes(QUADRAT)) return;
    progress('server');
    const folder = workspace.path('served');
    await loadStore(folder, workspace.data);
    const { times, seconds, peaks, probes } = await ServerProcess.run(folder, async (server) => {
      const rows = await server.select(`SELECT DISTINCT ?s { ?s ?p ?o FILTER isIRI(?s) } LIMIT ${SUBJECTS}`);
      const subjects = rows.map(({ s }) => s.value);
      await server.update('INSERT DATA { <urn:bench:counter> <urn:bench:is> 0 }');
      const start = performance.now();
      const [times, peaks] = await Promise.all([
        mix(server, subjects, durationMs),
        watchMemory(server, durationMs),
      ]);
      const seconds = (performance.now() - start) / 1000;
      return { times, seconds, peaks, probes: await besideRunaway(server, subjects[0]) };
    });
    const { reads, writes } = times;
    await ServerProcess.run(folder, (server) => checkWrites(server, writes.length));
    await rm(folder, { recursive: true });

    report.section(
      'Server',
      `${CLIENTS} clients on loopback for ${durationMs / 1000} s, against \`quadrat serve\` with its request log. ` +
        `A read looks up one of ${formatCount(SUBJECTS)} subjects. One request in ${REQUESTS_PER_WRITE} is a ` +
        'durable update, which adds a quad and raises a shared counter. ' +
        `No request failed, and all ${formatCount(writes.length)} writes were there after a restart.`,
    );
    const mixed = Object.entries({ All: [...reads, ...writes], Reads: reads, Writes: writes });
    report.print(
      formatTable(
        ['', 'Requests a second', 'Median', 'p99'],
        [
          ...mixed.map(([label, ms]) => [label, formatCount(ms.length / seconds), ...percentiles(ms)]),
          ...Object.entries(probes).map(([label, ms]) => [label, '', ...percentiles(ms)]),
        ],
      ),
    );
    report.print(`Peak resident memory in each third of the time: ${peaks.map(formatMegabytes).join(', ')}.`);
    if (peaks[2] > peaks[1] * MOST_GROWTH)
      throw new Error("The server's memory was still growing at the end.");
  },
};
