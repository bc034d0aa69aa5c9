/** `/changes`: what each commit changes, as server-sent events. */
import { excerpt, printable } from '../../errors.ts';
import { type Change, formatValue, type Quad } from '../../index.ts';
import { StoreHistory } from '../common/history.ts';
import { versionNamed } from '../common/versions.ts';
import type { Exchange, Reply } from '../exchange.ts';
import { PATTERN_PARAMETERS, Parameters } from '../parameters.ts';
import { badRequest, refuseMissing } from '../refusal.ts';

/** Well within the time after which proxies close a silent connection. */
const HEARTBEAT_MS = 15_000;
const PIECE_LENGTH = 65_536;

/** A comment, which clients pass over. */
const HEARTBEAT = ':\n\n';

function quadAsJson({ graph, ...triple }: Quad): string {
  const terms = Object.entries(graph.kind === 'default' ? triple : { ...triple, graph });
  return printable(
    JSON.stringify(Object.fromEntries(terms.map(([name, term]) => [name, formatValue(term)]))),
  );
}

/** Its data is one line, since JSON has no raw line break. Only the last part of a commit is a place to resume from. */
function* eventOf(change: Change): Generator<string> {
  const { version, more } = change;
  let text = `${more ? '' : `id: ${version}\n`}data: {"version":${version}`;
  for (const side of ['added', 'deleted'] as const) {
    text += `,"${side}":[`;
    for (const [at, quad] of change[side].entries()) {
      text += `${at > 0 ? ',' : ''}${quadAsJson(quad)}`;
      if (text.length < PIECE_LENGTH) continue;
      yield text;
      text = '';
    }
    text += ']';
  }
  yield `${text}${more ? ',"more":true' : ''}}\n\n`;
}

/** Asks for a change only when the last has been sent, and beats while there is none. */
async function* eventsOf(watcher: AsyncIterator<Change>, heartbeatMs: number): AsyncGenerator<string> {
  for (;;) {
    const next = watcher.next();
    let isSettled = false;
    // A race with each timer would leave a reaction on `next` for every beat.
    let wake = (): void => {};
    const settle = (): void => {
      isSettled = true;
      wake();
    };
    next.then(settle, settle);
    while (!isSettled) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        [wake, timer] = [resolve, setTimeout(resolve, heartbeatMs)];
      });
      clearTimeout(timer);
      if (!isSettled) yield HEARTBEAT;
    }
    const { done, value } = await next.catch(refuseMissing);
    if (done) return;
    yield* eventOf(value);
  }
}

/** A client that reconnects repeats its URL, so the header wins. It is a number even if a tag has that name. */
async function startOf({ store, request }: Exchange, parameters: Parameters): Promise<number | undefined> {
  const [id, since] = [request.headers.get('last-event-id'), parameters.one('since')];
  if (id && !/^\d{1,15}$/.test(id))
    throw badRequest(`Last-Event-ID must be the id of an event, which is a number, not "${excerpt(id)}".`);
  if (id) return Number(id);
  if (since === undefined) return undefined;
  const { signal } = request;
  const at = await versionNamed(store, since, { signal });
  if (typeof at === 'number') return at;
  const snapshot = await store.snapshot({ at, signal });
  await snapshot.close();
  return snapshot.version;
}

/** Ends the watcher with the response, or earlier if the client leaves or the server stops. */
function tie(exchange: Exchange, watcher: AsyncIterator<Change>): void {
  const end = (): void => void watcher.return?.().catch(() => {});
  exchange.defer(end);
  for (const signal of [exchange.request.signal, exchange.connection.stopping]) {
    if (signal?.aborted) end();
    signal?.addEventListener('abort', end);
    exchange.defer(() => signal?.removeEventListener('abort', end));
  }
}

async function reachesBackTo({ store, request }: Exchange, since: number): Promise<boolean> {
  const { oldest, version } = await new StoreHistory(store).retention({ signal: request.signal });
  return since >= oldest && since <= version;
}

export async function changes(exchange: Exchange): Promise<Reply> {
  const { store, settings, url, headers } = exchange;
  const parameters = new Parameters(url);
  parameters.allowOnly(['since', ...PATTERN_PARAMETERS]);
  const pattern = parameters.pattern();
  exchange.admitFeed();
  const since = await startOf(exchange, parameters).catch(refuseMissing);
  const watcher = store.watch(pattern, { since });
  tie(exchange, watcher);
  // A watcher refuses only when it is read, so one that is going to must be read before the status is sent.
  const opensAtOnce = since === undefined || (await reachesBackTo(exchange, since));
  async function* body(): AsyncGenerator<string> {
    if (opensAtOnce) yield HEARTBEAT;
    yield* eventsOf(watcher, Math.min(HEARTBEAT_MS, settings.idleTimeoutMs / 2));
  }
  // nginx would hold the events back.
  headers['x-accel-buffering'] = 'no';
  return { type: 'text/event-stream', body: body(), isLive: true };
}
