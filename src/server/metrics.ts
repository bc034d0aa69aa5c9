/** Counts requests, and writes the counts in Prometheus's text format. */

const BUCKET_SECONDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, Infinity];

interface RouteCounts {
  readonly byStatus: Map<number, number>;
  /** The requests that took no longer than each of `BUCKET_SECONDS`. */
  readonly buckets: number[];
  seconds: number;
}

function family(name: string, type: string, help: string, samples: readonly string[]): string {
  const lines = samples.map((sample) => `${name}${sample}\n`);
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${lines.join('')}`;
}

function gauge(name: string, help: string, value: number): string {
  return family(name, 'gauge', help, [` ${value}`]);
}

function histogram(route: string, { buckets, seconds }: RouteCounts): string[] {
  const bounds = BUCKET_SECONDS.map((bound) => (bound === Infinity ? '+Inf' : bound));
  return [
    ...bounds.map((bound, at) => `_bucket{route="${route}",le="${bound}"} ${buckets[at]}`),
    `_sum{route="${route}"} ${seconds}`,
    `_count{route="${route}"} ${buckets.at(-1)}`,
  ];
}

export class Metrics {
  /** The requests that are at work on the store. */
  active = 0;
  /** The feeds of changes that are open. */
  feeds = 0;
  readonly #routes = new Map<string, RouteCounts>();

  /** `route` must be one of a few fixed labels, never a client's text. */
  record(route: string, status: number, durationMs: number): void {
    const counts = this.#routes.get(route) ?? {
      byStatus: new Map(),
      buckets: BUCKET_SECONDS.map(() => 0),
      seconds: 0,
    };
    this.#routes.set(route, counts);
    const seconds = durationMs / 1000;
    counts.byStatus.set(status, (counts.byStatus.get(status) ?? 0) + 1);
    counts.seconds += seconds;
    for (const [at, bound] of BUCKET_SECONDS.entries()) if (seconds <= bound) counts.buckets[at]++;
  }

  render(quads: number): string {
    const routes = [...this.#routes];
    const totals = routes.flatMap(([route, { byStatus }]) =>
      [...byStatus].map(([status, count]) => `{route="${route}",status="${status}"} ${count}`),
    );
    const durations = routes.flatMap(([route, counts]) => histogram(route, counts));
    const { rss, heapUsed } = process.memoryUsage();
    return [
      family('quadrat_requests_total', 'counter', 'Finished requests.', totals),
      family('quadrat_request_duration_seconds', 'histogram', 'Time to the last byte.', durations),
      gauge('quadrat_active_requests', 'Requests at work on the store.', this.active),
      gauge('quadrat_open_feeds', 'Open feeds of changes.', this.feeds),
      gauge('quadrat_quads', 'Quads in the store.', quads),
      gauge('process_resident_memory_bytes', 'Resident memory of the process.', rss),
      gauge('nodejs_heap_size_used_bytes', 'JavaScript heap in use.', heapUsed),
    ].join('');
  }
}
