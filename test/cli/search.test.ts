import { describe, expect, test } from 'vitest';
import { formatValue, open, vector } from '../../src/index.ts';
import { mockServer, serveCommand, serveStore, WITH_TOKEN } from './served/support.ts';
import { Shell } from './support.ts';

const vec = (...numbers: number[]): string => formatValue(vector(numbers));

const TEAS = String.raw`@prefix ex: <http://e.org/> .
ex:green ex:name "Green tea"@en ; ex:vec ${vec(1, 0)} .
ex:black ex:name "Black tea"@en ; ex:vec ${vec(0, 1)} .
ex:sweet ex:name "Vanilla tea\twith \u009B2J\nhoney" ; ex:note "Harvested in May" .
ex:shop { ex:mint ex:name "Thé vert, a mint tea"@fr ; ex:vec ${vec(3, 1)} }`;

const MEANING = '--vectors meaning --predicate ex:vec --dimensions 2';
const ON_TERMINAL = { terminal: true, env: { NO_COLOR: '' } };

interface Site {
  readonly shell: Shell;
  readonly db: string;
  out(line: string | string[], options?: Parameters<Shell['run']>[1]): Promise<string>;
  fails(line: string | string[]): Promise<string>;
  /** The local names of the subjects that a search finds, in order. */
  found(line: string, input?: string): Promise<string>;
}

/** A store of `TEAS` that keeps its history. `DB` in a line stands for it. */
async function teas(place: string, ...indexes: string[]): Promise<Site> {
  const shell = new Shell({ 'teas.trig': TEAS, 'v.json': '[0,\n 1]\n' });
  const store = await open(shell.path('db'));
  await store.setHistory({ keep: 'all' });
  await store.load(TEAS, { format: 'trig' });
  await store.tag('bare');
  const db = place === 'a folder' ? await store.close().then(() => 'db') : await serveStore(store);
  const wordsOf = (line: string | string[]): string[] =>
    (typeof line === 'string' ? line.split(' ') : line).map((word) => (word === 'DB' ? db : word));
  const out: Site['out'] = async (line, options) => (await shell.ok(wordsOf(line), options)).stdout;
  for (const flags of indexes) await out(`index DB ${flags}`);
  return {
    shell,
    db,
    out,
    fails: (line) => shell.fails(1, wordsOf(line)),
    found: async (line, input) =>
      Array.from(
        (await out(`search DB ${line}`, { input })).matchAll(/^\S+\t<\S+\/(\w+)>/gm),
        ([, name]) => name,
      ).join(' '),
  };
}

describe.each(['a folder', 'a server'])('on %s', (place) => {
  test('index builds, lists, replaces and drops, each change as a commit', async () => {
    const { shell, db, out, fails } = await teas(place);
    expect(await out('index DB')).toBe('');
    expect(await out('stats DB --json')).not.toContain('"indexes"');
    const { stderr } = await shell.ok(`index ${db} --text names --predicate ex:name --predicate schema:name`);
    expect(stderr).toBe(
      'Note: no quad has the predicate <https://schema.org/name> yet.\nBuilt the text index names.\n',
    );
    const replacing = await shell.ok(`index ${db} --text names --language en -m Stem --author Ann`);
    expect(replacing.stderr).toBe('Replaced the text index names.\n');
    expect((await shell.ok(`index ${db} --text names --language en`)).stderr).toContain('there already');
    expect(await out('log DB --limit 1')).toMatch(/\[Ann\] +Stem/);
    await out('index DB --vectors names --predicate ex:vec --dimensions 2 --metric dot');
    expect(await out('index DB')).toBe(
      'names\ttext\tevery string, language en\nnames\tvectors\t<http://e.org/vec>, 2 dimensions, dot\n',
    );
    const indexes = {
      text: { names: { language: 'en' } },
      vectors: { names: { predicate: 'http://e.org/vec', dimensions: 2, metric: 'dot' } },
    };
    expect(JSON.parse(await out('index DB --json'))).toEqual(indexes);
    expect(JSON.parse(await out('stats DB --json')).indexes).toEqual(indexes);
    expect(await out('stats DB')).toContain('\nIndexes\n  text index names: every string, language en\n');
    expect(await out('index DB --at bare')).toBe('');
    expect(await fails('index DB --drop names')).toContain('--drop text:names or --drop vectors:names');
    await out('index DB --drop vectors:names');
    expect(await fails('index DB --drop constructor')).toContain('no index "constructor", only text:names.');
    await out('index DB --drop names');
    expect(await out('index DB')).toBe('');
  });

  test('search finds words, and its options narrow it', async () => {
    const { found, out } = await teas(place, '--text all --language en');
    const sorted = async (line: string): Promise<string> => (await found(line)).split(' ').sort().join(' ');
    expect(await sorted('tea')).toBe('black green mint sweet');
    expect(await sorted('tea -black --limit 9 -Vanilla -honey')).toBe('green mint');
    expect(await sorted('-mint tea -- -index -h')).toBe('black green sweet');
    expect(await sorted('green harv* --any')).toBe('green sweet');
    expect(await found('tea --graph ex:shop')).toBe('mint');
    expect(await found('tea --language fr')).toBe('mint');
    expect(await found('tea --predicate ex:note')).toBe('');
    expect(await found('tea --among ex:sweet --among urn:none --limit 1 --index all')).toBe('sweet');
    expect(await out('search DB honey')).toMatch(/^[\d.]+\t\S+\t\S+\t"Vanilla tea\\twith [^\t\n]+"\t\n$/);
    expect(JSON.parse(await out(['search', 'DB', '"mint tea"', '--json']))).toEqual({
      subject: { type: 'uri', value: 'http://e.org/mint' },
      predicate: { type: 'uri', value: 'http://e.org/name' },
      object: { type: 'literal', value: 'Thé vert, a mint tea', 'xml:lang': 'fr' },
      graph: { type: 'uri', value: 'http://e.org/shop' },
      score: expect.any(Number),
      matches: [{ start: 12, end: 20 }],
    });
  });

  test('search finds the vectors nearest to numbers, a file, standard input or a subject', async () => {
    const { found, out, fails } = await teas(place, MEANING);
    expect(await found('--vector [1,0]')).toBe('green mint black');
    expect(await found('--vector v.json --exact --limit 2')).toBe('black mint');
    expect(await found('--vector - --graph default', '[-1, 0]')).toBe('black green');
    expect(await found('--like ex:mint')).toBe('mint green black');
    expect(await out('search DB --like ex:green --limit 2', ON_TERMINAL)).toBe(
      ' score  subject   graph\n──────  ────────  ───────\n 1.000  ex:green\n0.9487  ex:mint   ex:shop\n',
    );
    expect(await fails('search DB --vector [1,2,3]')).toContain('3 numbers');
    expect(await fails('search DB --vector teas.trig')).toContain('The vector in teas.trig is not JSON');
    expect(await fails('search DB --like ex:sweet')).toContain('<http://e.org/sweet> has no vector');
    await out(['update', 'DB', `INSERT DATA { ex:mint ex:vec ${vec(5, 5)} }`]);
    expect(await fails('search DB --like ex:mint')).toContain('several vectors');
  });

  test('a missing index, an unfit one and a doubt between two are explained', async () => {
    const { fails, found } = await teas(place, '--text a', '--text b');
    expect(await fails('search DB tea --at bare')).toContain('quadrat index STORE --text NAME');
    expect(await fails('search DB --like ex:mint')).toContain(
      '--vectors NAME --predicate IRI --dimensions N',
    );
    expect(await fails('search DB tea')).toContain('"a", "b"');
    expect(await fails('search DB tea --graph :shop')).toContain('The prefix : is not declared');
    expect(await found('green --index b')).toBe('green');
    expect(await fails('index DB --vectors v --predicate ex:vec --dimensions 3')).toContain('2 numbers');
  });

  test('query and the repl take text:query', async () => {
    const { out } = await teas(place, '--text all');
    const text = 'PREFIX text: <http://jena.apache.org/text#> SELECT ?s { ?s text:query "green" }';
    expect(await out(['query', 'DB', text, '--format', 'tsv'])).toBe('?s\n<http://e.org/green>\n');
    expect(await out('repl DB --format tsv', { input: `${text}\n` })).toContain('<http://e.org/green>');
  });

  test('every kind of backup has the indexes of its version', async () => {
    const { out } = await teas(place, '--text all --predicate ex:name', MEANING);
    await out('tag DB indexed');
    for (const [at, flags] of ['', ' --history', ' --at indexed'].entries()) {
      await out(`backup DB copy${at}${flags}`);
      expect(await out(`index copy${at}`)).toBe(await out('index DB'));
      expect(await out(`search copy${at} green`)).toContain('Green tea');
      expect(await out(`search copy${at} --vector [0,1] --limit 1`)).toContain('/black>');
    }
    await out('backup DB old --at bare');
    expect(await out('index old')).toBe('');
  });
});

test('a terminal gets the matches in bold and in sight, and none of the controls in a text', async () => {
  const { out, shell } = await teas('a folder', '--text all');
  const long = (words: number): string => `"${'lorem '.repeat(words)}rare 茶 ${'ipsum '.repeat(99)}"`;
  await out(['update', 'DB', `INSERT DATA { ex:long ex:note ${long(30)}, ${long(3000)} }`]);
  expect(await out('search DB honey', ON_TERMINAL)).toContain(
    `${String.raw`"Vanilla tea\twith \u009B2J\n`}\x1b[1mhoney\x1b[22m"`,
  );
  const rows = (await out('search DB rare', ON_TERMINAL)).split('\n').slice(2, -1);
  expect(rows).toEqual(Array(2).fill(expect.stringContaining('"…lorem \x1b[1mrare\x1b[22m 茶 ipsum')));
  const plain = await out('search DB rare', { terminal: true, env: { NO_COLOR: '1' } });
  expect(plain).not.toMatch(/[^\P{Cc}\n]|.{81}/u);
  expect(await out('search DB honey --json', ON_TERMINAL)).not.toMatch(/[^\P{Cc}\n]/u);
  expect(await shell.ok('search db nothing', ON_TERMINAL)).toMatchObject({
    stdout: '',
    stderr: 'No hits.\n',
  });
});

test('an RDF file is searched without an index, and index creates a missing store', async () => {
  const shell = new Shell({ 'teas.trig': TEAS });
  expect(await shell.lines('search teas.trig tea -green -black -mint')).toHaveLength(1);
  await shell.ok('index new --text __proto__');
  expect(await shell.lines('index new')).toEqual(['__proto__\ttext\tevery string']);
});

test('a read-only server lists and searches, and refuses a change', async () => {
  const { shell } = await teas('a folder', '--text all');
  const { url } = await serveCommand(shell, 'db --read-only');
  expect(await shell.lines(`index ${url}`, WITH_TOKEN)).toHaveLength(1);
  expect(await shell.lines(`search ${url} green`, WITH_TOKEN)).toHaveLength(1);
  expect(await shell.fails(1, `index ${url} --drop all`, WITH_TOKEN)).toContain('read-only');
});

test('a server from before search still gives its stats, and a search says what it lacks', async () => {
  const stats = { quads: 1, graphs: 0, predicates: 1, values: 3, version: 1, formatVersion: 1 };
  const error = { code: 'NOT_FOUND', message: 'There is nothing at /search.' };
  const url = await mockServer((request, response) => {
    const isInfo = request.url?.startsWith('/info');
    response.writeHead(isInfo ? 200 : 404, { 'content-type': 'application/json' });
    response.end(JSON.stringify(isInfo ? { readOnly: true, prefixes: {}, stats } : { error }));
  });
  const shell = new Shell();
  expect(JSON.parse((await shell.ok(`stats ${url} --json`)).stdout)).toEqual(stats);
  expect(await shell.fails(1, `search ${url} tea`)).toContain('as new as this command');
});
