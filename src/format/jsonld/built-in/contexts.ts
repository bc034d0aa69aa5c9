/** The contexts that need no network. Each is loaded on first use. */
import { commonJsExports } from '../../../platform.ts';
import { webUrl } from '../../../remote/origins.ts';
import { deepFreeze } from '../frozen.ts';

interface ContextDocument {
  readonly '@context': object;
}

/** What each of Digital Bazaar's packages exports. None has types. */
interface ContextPackage {
  readonly contexts: ReadonlyMap<string, ContextDocument>;
}

interface BuiltIn {
  readonly url: string;
  /** Other paths at which its host has the same context. */
  readonly paths?: readonly string[];
  load(): Promise<object>;
}

function fromPackage(urls: readonly string[], importPackage: () => Promise<ContextPackage>): BuiltIn[] {
  return urls.map((url) => ({
    url,
    async load() {
      const document = commonJsExports(await importPackage()).contexts.get(url);
      // The package's own object is not ours to freeze.
      return structuredClone((document as ContextDocument)['@context']);
    },
  }));
}

/** The package's ES module needs `import.meta.url`, which a bundle in CommonJS lacks. */
function importCredentials(): Promise<ContextPackage> {
  if (!import.meta.url) return Promise.resolve(require('@digitalbazaar/credentials-context'));
  // @ts-expect-error No types.
  return import('@digitalbazaar/credentials-context');
}

/** The package lacks two entries that the W3C has added since. */
async function activityStreamsContext(): Promise<object> {
  const { default: document } = await import('activitystreams-context', { with: { type: 'json' } });
  return {
    ...structuredClone(document['@context']),
    vcard: 'http://www.w3.org/2006/vcard/ns#',
    alsoKnownAs: { '@id': 'as:alsoKnownAs', '@type': '@id' },
  };
}

const BUILT_INS: readonly BuiltIn[] = [
  {
    url: 'https://schema.org/',
    paths: [
      '/docs/jsonldcontext.json',
      '/docs/jsonldcontext.jsonld',
      '/version/latest/schemaorgcontext.jsonld',
    ],
    load: async () => (await import('./schema-org.ts')).schemaOrgContext(),
  },
  {
    url: 'https://www.w3.org/ns/activitystreams',
    paths: ['/ns/activitystreams.jsonld'],
    load: activityStreamsContext,
  },
  ...fromPackage(
    [
      'https://www.w3.org/2018/credentials/v1',
      'https://www.w3.org/ns/credentials/v2',
      'https://www.w3.org/ns/credentials/undefined-terms/v2',
    ],
    importCredentials,
  ),
  ...fromPackage(
    ['https://www.w3.org/ns/did/v1'],
    // @ts-expect-error No types.
    () => import('did-context'),
  ),
  ...fromPackage(
    ['https://w3id.org/security/v1', 'https://w3id.org/security/v2'],
    // @ts-expect-error No types.
    () => import('@digitalbazaar/security-context'),
  ),
  ...fromPackage(
    ['https://w3id.org/security/data-integrity/v1', 'https://w3id.org/security/data-integrity/v2'],
    // @ts-expect-error No types.
    () => import('@digitalbazaar/data-integrity-context'),
  ),
  ...fromPackage(
    ['https://w3id.org/security/multikey/v1'],
    // @ts-expect-error No types.
    () => import('@digitalbazaar/multikey-context'),
  ),
  ...fromPackage(
    ['https://w3id.org/security/suites/ed25519-2018/v1'],
    // @ts-expect-error No types.
    () => import('ed25519-signature-2018-context'),
  ),
  ...fromPackage(
    ['https://w3id.org/security/suites/ed25519-2020/v1'],
    // @ts-expect-error No types.
    () => import('ed25519-signature-2020-context'),
  ),
];

/** What the spellings of a URL share. They differ in scheme, `www.`, the host's case, a last slash and a fragment. */
function keyOf(reference: string, base?: string): string | undefined {
  const url = webUrl(reference, base);
  return url && url.host.replace(/^www\./, '') + url.pathname.replace(/\/$/, '') + url.search;
}

const BY_KEY = new Map(
  BUILT_INS.flatMap((one) => [one.url, ...(one.paths ?? [])].map((path) => [keyOf(path, one.url), one])),
);

const loaded = new Map<BuiltIn, object>();

/** The value of `@context` at a URL, if it is built in: always the same object, and frozen throughout. */
export async function builtInContext(url: string): Promise<object | undefined> {
  const builtIn = BY_KEY.get(keyOf(url));
  if (builtIn && !loaded.has(builtIn)) {
    const context = deepFreeze(await builtIn.load());
    // Another call may have been quicker.
    if (!loaded.has(builtIn)) loaded.set(builtIn, context);
  }
  return builtIn && loaded.get(builtIn);
}
