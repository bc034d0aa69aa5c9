/** The table of routes, and the steps that every request goes through. */
import { Hono } from 'hono';
import { excerpt } from '../errors.ts';
import type { Store } from '../index.ts';
import { checkConditions, isUnmodified, NOT_MODIFIED, UNTAGGED } from './conditions.ts';
import { type Connection, Exchange, type Reply, type Route, type Service } from './exchange.ts';
import { checkAuthorization, checkHost, checkOrigin } from './guards.ts';
import { Metrics } from './metrics.ts';
import { type HandlerOptions, settingsOf } from './options.ts';
import { Refusal } from './refusal.ts';
import { checkHeaders } from './refused-headers.ts';
import { respond, respondToError } from './respond.ts';
import { backup, check, compact } from './routes/admin.ts';
import { changes } from './routes/changes.ts';
import { gizmo } from './routes/gizmo.ts';
import { addToGraph, deleteGraph, readGraph, replaceGraph } from './routes/graph-store.ts';
import * as history from './routes/history.ts';
import { changeIndexes, getSearch, listIndexes, postSearch } from './routes/search.ts';
import { getSparql, postSparql } from './routes/sparql.ts';
import { health, info, metrics } from './routes/status.ts';
import { addBytes, putBytes, slotBytes, value } from './routes/values.ts';
import { asset, page } from './routes/workbench.ts';

interface Resource {
  /**
   * `data` needs the token, `admin` also the right to write, and the others neither. Other sites may link
   * to a `page`, and a `probe` answers under any host name.
   */
  readonly access: 'admin' | 'data' | 'open' | 'page' | 'probe';
  readonly methods: Readonly<Record<string, Route>>;
  /** The methods whose routes evaluate a request's conditions themselves. The answers of the others have no tag. */
  readonly tagged?: readonly string[];
}

const RESOURCES: Readonly<Record<string, Resource>> = {
  '/sparql': { access: 'data', methods: { GET: getSparql, POST: postSparql }, tagged: ['POST'] },
  '/store': {
    access: 'data',
    methods: { GET: readGraph, PUT: replaceGraph, POST: addToGraph, DELETE: deleteGraph },
    tagged: ['GET', 'PUT', 'POST', 'DELETE'],
  },
  '/gizmo': { access: 'data', methods: { POST: gizmo } },
  '/search': { access: 'data', methods: { GET: getSearch, POST: postSearch } },
  '/indexes': { access: 'data', methods: { GET: listIndexes, POST: changeIndexes } },
  '/values/:hash': { access: 'data', methods: { GET: value }, tagged: ['GET'] },
  '/values': { access: 'data', methods: { GET: slotBytes, PUT: putBytes, POST: addBytes }, tagged: ['GET'] },
  '/changes': { access: 'data', methods: { GET: changes } },
  '/history': { access: 'data', methods: { GET: history.retention, PUT: history.retain } },
  '/log': { access: 'data', methods: { GET: history.log } },
  '/diff': { access: 'data', methods: { GET: history.diff } },
  '/tags': { access: 'data', methods: { GET: history.tags, PUT: history.tag, DELETE: history.untag } },
  '/restore': { access: 'data', methods: { POST: history.restore } },
  '/info': { access: 'data', methods: { GET: info } },
  '/metrics': { access: 'data', methods: { GET: metrics } },
  '/admin/check': { access: 'admin', methods: { POST: check } },
  '/admin/compact': { access: 'admin', methods: { POST: compact } },
  '/admin/backup': { access: 'admin', methods: { GET: backup } },
  '/health': { access: 'probe', methods: { GET: health } },
  '/assets/:name': { access: 'open', methods: { GET: asset } },
  '/': { access: 'page', methods: { GET: page } },
};

const CORS_HEADERS =
  'Accept, Authorization, Content-Digest, Content-Disposition, Content-Encoding, Content-Type, If-Match, ' +
  'If-None-Match, If-Range, Last-Event-ID, Link, Range, Repr-Digest';

function allowedMethods({ methods }: Resource): string {
  return [...Object.keys(methods), ...(methods.GET ? ['HEAD'] : []), 'OPTIONS'].join(', ');
}

/** A browser sends no token with its preflight. */
function preflight({ headers }: Exchange, resource: Resource): Reply {
  headers.allow = allowedMethods(resource);
  if (headers['access-control-allow-origin']) {
    headers['access-control-allow-methods'] = headers.allow;
    headers['access-control-allow-headers'] = CORS_HEADERS;
    headers['access-control-max-age'] = '600';
  }
  return { status: 204 };
}

async function untagged(exchange: Exchange, method: string, route: Route): Promise<Reply> {
  if (method !== 'GET') checkConditions(exchange, UNTAGGED);
  const reply = await route(exchange);
  // A condition counts only where the answer would be a success.
  const isRead = method === 'GET' && (reply.status ?? 200) === 200;
  return isRead && isUnmodified(exchange, UNTAGGED) ? NOT_MODIFIED : reply;
}

function replyTo(exchange: Exchange, resource: Resource | undefined): Reply | Promise<Reply> {
  const { request, url, settings, headers } = exchange;
  if (resource?.access !== 'probe') checkHost(exchange);
  if (resource?.access !== 'page' || exchange.header('origin')) checkOrigin(exchange);
  if (!resource) {
    const message = `There is nothing at ${excerpt(url.pathname)}. Queries go to ${settings.basePath}/sparql.`;
    throw new Refusal(404, 'NOT_FOUND', message);
  }
  // Some load balancers probe with OPTIONS.
  if (request.method === 'OPTIONS' && resource.access === 'probe')
    return health(exchange).then(() => preflight(exchange, resource));
  if (request.method === 'OPTIONS') return preflight(exchange, resource);
  if (resource.access === 'data' || resource.access === 'admin') checkAuthorization(exchange);
  if (resource.access === 'admin') exchange.checkWritable();
  const method = request.method === 'HEAD' ? 'GET' : request.method;
  if (!Object.hasOwn(resource.methods, method)) {
    headers.allow = allowedMethods(resource);
    throw new Refusal(405, 'UNSUPPORTED', `This address takes ${headers.allow}, not ${excerpt(method)}.`);
  }
  checkHeaders(exchange);
  const route = resource.methods[method];
  return resource.tagged?.includes(method) ? route(exchange) : untagged(exchange, method, route);
}

export function createApp(store: Store, options: HandlerOptions): Hono<{ Bindings: Connection }> {
  const service: Service = { store, settings: settingsOf(options), metrics: new Metrics() };

  async function serve(request: Request, route: string, connection: Connection): Promise<Response> {
    const exchange = new Exchange(service, request, connection, route);
    try {
      return await respond(exchange, await replyTo(exchange, RESOURCES[route]));
    } catch (error) {
      return respondToError(exchange, error);
    }
  }

  const app = new Hono<{ Bindings: Connection }>({ strict: false });
  for (const route of Object.keys(RESOURCES)) {
    const path = `${service.settings.basePath}${route}`.replace(/(?<=.)\/$/, '');
    app.all(path, ({ req, env }) => serve(req.raw, route, env));
  }
  return app.notFound(({ req, env }) => serve(req.raw, 'other', env));
}
