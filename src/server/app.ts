/** The table of routes, and the steps that every request goes through. */
import { Hono } from 'hono';
import { excerpt } from '../errors.ts';
import type { Store } from '../index.ts';
import { Exchange, type Reply, type Route, type Service } from './exchange.ts';
import { checkAuthorization, checkHost, checkOrigin } from './guards.ts';
import { Metrics } from './metrics.ts';
import { type HandlerOptions, settingsOf } from './options.ts';
import { Refusal } from './refusal.ts';
import { type Disconnect, respond, respondToError } from './respond.ts';
import { backup, check, compact } from './routes/admin.ts';
import { gizmo } from './routes/gizmo.ts';
import { addToGraph, deleteGraph, readGraph, replaceGraph } from './routes/graph-store.ts';
import { getSparql, postSparql } from './routes/sparql.ts';
import { health, info, metrics } from './routes/status.ts';
import { value } from './routes/values.ts';
import { asset, page } from './routes/workbench.ts';

interface Resource {
  /** `data` needs the token, `admin` also the right to write, and `open` neither. Other sites may link to a `page`. */
  readonly access: 'admin' | 'data' | 'open' | 'page';
  readonly methods: Readonly<Record<string, Route>>;
}

const RESOURCES: Readonly<Record<string, Resource>> = {
  '/sparql': { access: 'data', methods: { GET: getSparql, POST: postSparql } },
  '/store': {
    access: 'data',
    methods: { GET: readGraph, PUT: replaceGraph, POST: addToGraph, DELETE: deleteGraph },
  },
  '/gizmo': { access: 'data', methods: { POST: gizmo } },
  '/values/:hash': { access: 'data', methods: { GET: value } },
  '/info': { access: 'data', methods: { GET: info } },
  '/metrics': { access: 'data', methods: { GET: metrics } },
  '/admin/check': { access: 'admin', methods: { POST: check } },
  '/admin/compact': { access: 'admin', methods: { POST: compact } },
  '/admin/backup': { access: 'admin', methods: { GET: backup } },
  '/health': { access: 'open', methods: { GET: health } },
  '/assets/:name': { access: 'open', methods: { GET: asset } },
  '/': { access: 'page', methods: { GET: page } },
};

function allowedMethods({ methods }: Resource): string {
  return [...Object.keys(methods), ...(methods.GET ? ['HEAD'] : []), 'OPTIONS'].join(', ');
}

/** A browser sends no token with its preflight. */
function preflight({ headers }: Exchange, resource: Resource): Reply {
  headers.allow = allowedMethods(resource);
  if (headers['access-control-allow-origin']) {
    headers['access-control-allow-methods'] = headers.allow;
    headers['access-control-allow-headers'] = 'Accept, Authorization, Content-Encoding, Content-Type';
    headers['access-control-max-age'] = '600';
  }
  return { status: 204 };
}

function replyTo(exchange: Exchange, resource: Resource | undefined): Reply | Promise<Reply> {
  const { request, url, settings, headers } = exchange;
  checkHost(exchange);
  if (resource?.access !== 'page' || exchange.header('origin')) checkOrigin(exchange);
  if (!resource) {
    const message = `There is nothing at ${excerpt(url.pathname)}. Queries go to ${settings.basePath}/sparql.`;
    throw new Refusal(404, 'NOT_FOUND', message);
  }
  if (request.method === 'OPTIONS') return preflight(exchange, resource);
  if (resource.access === 'data' || resource.access === 'admin') checkAuthorization(exchange);
  if (resource.access === 'admin') exchange.checkWritable();
  const method = request.method === 'HEAD' ? 'GET' : request.method;
  if (Object.hasOwn(resource.methods, method)) return resource.methods[method](exchange);
  headers.allow = allowedMethods(resource);
  throw new Refusal(405, 'UNSUPPORTED', `This address takes ${headers.allow}, not ${excerpt(method)}.`);
}

/** What the host of the app may give it with each request. */
interface Connection {
  readonly disconnect?: Disconnect;
}

export function createApp(store: Store, options: HandlerOptions): Hono<{ Bindings: Connection }> {
  const service: Service = { store, settings: settingsOf(options), metrics: new Metrics() };

  async function serve(request: Request, route: string, { disconnect }: Connection): Promise<Response> {
    const exchange = new Exchange(service, request, route);
    try {
      return await respond(exchange, await replyTo(exchange, RESOURCES[route]), disconnect);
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
