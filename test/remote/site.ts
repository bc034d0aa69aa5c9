import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** An object is sent as JSON-LD. */
export type Page = ((response: ServerResponse) => unknown) | Record<string, unknown>;

interface Site {
  readonly origin: string;
  readonly requests: { method?: string; path?: string; headers: IncomingHttpHeaders; body: string }[];
}

/** Serves pages by their paths on loopback, until the test ends. */
export async function site(pages: Record<string, Page>): Promise<Site> {
  const requests: Site['requests'] = [];
  const server = createServer(async (request, response) => {
    const { method, url: path = '', headers } = request;
    requests.push({ method, path, headers, body: await text(request) });
    const page = pages[path];
    if (typeof page === 'function') page(response);
    else if (page)
      response.writeHead(200, { 'content-type': 'application/ld+json' }).end(JSON.stringify(page));
    else response.writeHead(404).end();
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests };
}

export function redirect(location: string, status = 302): Page {
  return (response) => response.writeHead(status, { location, 'set-cookie': 'visit=1' }).end();
}
