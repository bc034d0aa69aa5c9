/** The tests of the SPARQL Protocol and the Graph Store Protocol, against a server on loopback. */
import { open } from '../../../src/index.ts';
import { listen } from '../../../src/server/listen.ts';
import { MF } from '../manifest.ts';
import type { Area, Runner } from '../runner.ts';
import { readDataset } from '../sparql/documents.ts';
import { checkResponse, HT, sendRequest } from './messages.ts';

const UT = 'http://www.w3.org/2009/sparql/tests/test-update#';
const LABEL = 'http://www.w3.org/2000/01/rdf-schema#label';

/** `placeholder` starts each path in the manifest, and stands for our `route`. */
function converses(placeholder: string, route: string): Runner {
  return async ({ node }, note) => {
    const store = await open();
    const listener = await listen(store, { host: '127.0.0.1', port: 0, readOnly: false });
    try {
      const sources = node
        .all(`${UT}graphData`)
        .map((data) => ({ url: data.one(`${UT}graph`).value, graph: data.one(LABEL).value }));
      await store.add(await readDataset(sources));
      for (const request of node.one(`${MF}action`).list(`${HT}requests`)) {
        const url = listener.url + route + request.one(`${HT}absolutePath`).value.slice(placeholder.length);
        const response = await sendRequest(url, request);
        const text = await response.text();
        note(`${request.one(`${HT}methodName`).value} ${url}`, `${response.status}\n${text}`);
        await checkResponse(response, text, request.one(`${HT}resp`));
      }
    } finally {
      await listener.close(0);
      await store.close();
    }
  };
}

export const protocols: Area = {
  manifests: ['sparql/sparql11/protocol/manifest.ttl', 'sparql/sparql11/graph-store-protocol/manifest.ttl'],
  runners: {
    [`${MF}ProtocolTest`]: converses('/sparql/', 'sparql'),
    [`${MF}GraphStoreProtocolTest`]: converses('/gsp', 'store'),
  },
};
