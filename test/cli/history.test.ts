import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { hashValue, open } from '../../src/index.ts';
import { mockServer, serveStore } from './served/support.ts';
import { manyQuads, Shell } from './support.ts';

const OLD = '<urn:s> <urn:p> "old" .\n';
const NEW = '<urn:s> <urn:p> "new" <urn:g> .\n';
const PATCH = `TX .\nD ${OLD}A ${NEW}TC .\n`;
const LONG = { timeout: 120_000 };

describe.each(['a folder', "a server's URL"])('with %s', (kind) => {
  const newStore = async (): Promise<string> =>
    kind === 'a folder' ? 'db' : `${await serveStore(await open())}sparql`;

  /** The version with the tag `june` is OLD, and the present NEW. */
  async function withPast(files = {}) {
    const [shell, db] = [new Shell(files), await newStore()];
    await shell.ok(`history ${db} --keep all`);
    await shell.ok(['load', db, '-', '-m', 'first\n9 \x1b[2J', '--author', 'Ada'], { input: OLD });
    await shell.ok(`tag ${db} june`);
    expect((await shell.ok(`load ${db} -`, { input: PATCH })).stderr).toMatch(
      /Added 1 quad .* and deleted 1/,
    );
    return { shell, db, out: async (line: string | string[]) => (await shell.ok(line)).stdout };
  }

  test('log, diff, tag and restore tell and change the history', LONG, async () => {
    const { shell, db, out } = await withPast();
    expect(await out(`log ${db}`)).toMatch(
      /^\d+ {2}\S+Z {2}\+1 -1\n\d+ {2}\S+Z {2}\+1 -0 {2}\(june\) {2}\[Ada\] {2}first\\u000A9 \\u001B\[2J\n$/,
    );
    const [last, ...others] = JSON.parse(await out(`log ${db} --json --graph default --limit 1`));
    expect([last, others]).toEqual([
      { version: expect.any(Number), time: expect.any(String), added: 0, deleted: 1 },
      [],
    ]);
    expect(await out(`diff ${db} june`)).toBe(PATCH);
    expect(await out(`diff ${db} ${last.version} june --graph urn:g --stat`)).toBe(
      'Added    0\nDeleted  1\n',
    );
    await shell.ok(`tag ${db} ../é?& --at ${last.time}`);
    expect(await out(`tag ${db}`)).toBe(`../é?&\t${last.version}\njune\t${last.version - 1}\n`);
    expect((await shell.ok(`restore ${db} june -m undo`)).stderr).toBe(
      'Restored june: added 1 quad and deleted 1.\n',
    );
    expect([await out(`dump ${db}`), await out(`log ${db} --limit 1`)]).toEqual([
      OLD,
      expect.stringContaining('undo'),
    ]);
    await shell.ok(`tag ${db} june --delete`);
    expect(await shell.fails(1, `diff ${db} june`)).toMatch(/^quadrat: There is no tag "june"\. Give/);
    expect(await out(`history ${db} --keep 1`)).toMatch(/History kept +1 version\n/);
    expect(await out(`stats ${db}`)).toMatch(/History kept +1 version\n/);
    expect(await shell.fails(1, `dump ${db} --at ${last.version - 1}`)).toMatch(
      /^quadrat: Version \d+ is not kept/,
    );
  });

  test('every read takes --at', LONG, async () => {
    const { shell, db, out } = await withPast();
    for (const read of ['dump', 'match']) expect(await out(`${read} ${db} --at june`)).toBe(OLD);
    expect(await out(`dump ${db} --at june --graph default --format ntriples`)).toBe(OLD);
    expect(await shell.fails(1, `dump ${db} --at july --graph urn:g`)).toContain('no tag "july"');
    expect(await out(`query ${db} SELECT?o{?s?p?o} --at june --format csv`)).toBe('o\r\nold\r\n');
    expect(JSON.parse(await out(`stats ${db} --at june --json`))).toEqual({
      quads: 1,
      graphs: 0,
      predicates: 1,
      version: expect.any(Number),
    });
    expect(await out(`stats ${db} --at 2999-01-01`)).toMatch(/Named graphs +1\nPredicates +1\nVersion/);
    const repl = await shell.run(`repl ${db} --at june`, { input: 'CLEAR ALL;\nSELECT ?o { ?s ?p ?o }\n' });
    expect(repl).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('old'),
      stderr: expect.stringContaining('--at'),
    });
    await shell.ok(`backup ${db} copy --at june`);
    expect(await out('dump copy')).toBe(OLD);
  });

  test('updates have a message, and compact erases', LONG, async () => {
    const { shell, db, out } = await withPast();
    await shell.ok(['update', db, 'INSERT DATA { <urn:a> <urn:b> 1 }', '--message', 'one']);
    await shell.ok(`repl ${db} --author Bo`, { input: 'INSERT DATA { <urn:a> <urn:b> 2 }\n' });
    expect(await shell.fails(1, `compact ${db} --erase "new"`)).toContain('"new"');
    const old = Buffer.from(hashValue('old')).toString('hex');
    const { stderr } = await shell.ok(`compact ${db} --erase ${old} --erase urn:unknown -m erased`);
    expect(stderr).toMatch(/no kept version had <urn:unknown>.*\nErased 1 value/);
    expect(await out(`log ${db} --limit 3`)).toMatch(/erased\n.*\[Bo\]\n.*one\n/);
    expect(await out(`dump ${db} --at june`)).toBe('');
  });

  test('load --replace makes a file the next version', LONG, async () => {
    const line = '<urn:next> <urn:p> "release" .\n';
    const { shell, db, out } = await withPast({ 'next.nq': line });
    await shell.ok(`tag ${db} before`);
    await shell.ok(`load ${db} next.nq --replace -m next`);
    expect(await out(`dump ${db}`)).toBe(line);
    expect(await out(`diff ${db} before`)).toMatch(/^D .*^A <urn:next>/ms);
    expect(await shell.fails(2, `load ${db} next.nq --replace --graph urn:g`)).toContain('--graph');
  });

  test('put and cat take large files, ranges and versions', LONG, async () => {
    const file = randomBytes(3_000_000);
    const { shell, db, out } = await withPast({ file });
    const slot = `${db} urn:s urn:file`;
    await shell.ok(`put ${slot} file -m photo`);
    await shell.ok(`tag ${db} photo`);
    expect((await shell.ok(`put ${slot} -`, { input: 'abcdef' })).stderr).toBe(
      'Stored 6 bytes, in place of 1 earlier value.\n',
    );
    expect(await out(`log ${db} --limit 2`)).toMatch(/\+1 -1\n.*\(photo\) {2}photo\n/);
    expect((await shell.ok(`cat ${slot} --at photo`)).bytes.equals(file)).toBe(true);
    const part = await shell.ok(`cat ${slot} --at photo --start 70000 --end 2000000`);
    expect(part.bytes.equals(file.subarray(70_000, 2_000_000))).toBe(true);
    for (const [range, text] of [
      ['--start 4', 'ef'],
      ['--end 99', 'abcdef'],
      ['--start 6', ''],
      ['--start 2 --end 2', ''],
    ])
      expect(await out(`cat ${slot} ${range}`)).toBe(text);
    expect(await shell.fails(1, `cat ${slot} --at june`)).toBe('quadrat: <urn:s> <urn:file> has no value.\n');
    expect(await shell.fails(1, `put ${db} urn:s urn:p file --graph urn:g`)).toMatch(/"new".*--force/);
  });

  test('a backup with --history has the same past', LONG, async () => {
    const { shell, db, out } = await withPast({ file: randomBytes(2_000_000), 'many.nq': manyQuads(30_000) });
    await shell.ok(`put ${db} urn:s urn:file file`);
    await shell.ok(`load ${db} many.nq`);
    expect(JSON.parse(await out(`backup ${db} copy --history --json`))).toEqual({ quads: 30_002 });
    for (const read of ['log DB', 'history DB', 'dump DB --at june', 'dump DB --canonical'])
      expect((await out(read.replace('DB', 'copy'))) === (await out(read.replace('DB', db))), read).toBe(
        true,
      );
    await shell.ok('check copy');
    expect(await shell.fails(1, `backup ${db} copy --history`)).toContain('already has quads');
  });

  test('a load may add, then delete, abort and forget a prefix', LONG, async () => {
    const [shell, db] = [
      new Shell({ 'a.ttl': '@prefix ex: <urn:ex:> . ex:a ex:b 1 .', 'many.nq': manyQuads(30_000) }),
      await newStore(),
    ];
    await shell.ok(`load ${db} a.ttl`);
    const input = `D <urn:s:7> <urn:p> "value 7" .\nA <_:b> <urn:p> "x" .\nTX .\nD <urn:ex:a> <urn:ex:b> 1 .\nTA .\n`;
    await shell.ok(`load ${db} many.nq -`, { input });
    expect(await shell.lines(`match ${db} --count`)).toEqual(['30001']);
    expect(await shell.lines(`match ${db} --subject _:b`)).toEqual(['_:b <urn:p> "x" .']);
    await shell.ok(`query ${db} ASK{ex:a?p?o}`);
    await shell.ok(`load ${db} -`, { input: 'PD ex .\n' });
    await shell.fails(1, `query ${db} ASK{ex:a?p?o}`);
  });
});

test('keys are written with a message, and read at a version', LONG, async () => {
  const shell = new Shell();
  await shell.ok('history db --keep 30d');
  await shell.ok('keys set db user:/port 80 -m set');
  await shell.ok('tag db june');
  await shell.ok('keys rm db user:/port --author Ada');
  expect((await shell.ok('log db')).stdout).toMatch(/\[Ada\]\n.*set\n/);
  expect(await shell.lines('keys get db /port --at june')).toEqual(['80']);
  expect(await shell.lines('keys ls db --at june')).toEqual(['/port']);
});

test('log says so if no history is kept', async () => {
  const shell = new Shell();
  await shell.ok('load db -', { input: OLD });
  expect(await shell.ok('log db')).toMatchObject({
    stdout: '',
    stderr: expect.stringContaining('--keep all'),
  });
});

test('a stream of records that is not whole restores nothing', LONG, async () => {
  const store = await open();
  await store.load(manyQuads(1000), { format: 'nquads' });
  const whole = Buffer.from(
    await (await fetch(`${await serveStore(store)}admin/backup?history=true`)).arrayBuffer(),
  );
  const [shell, plain] = [new Shell(), gunzipSync(whole)];
  for (const body of [
    whole.subarray(0, -4),
    whole.subarray(0, 500),
    gzipSync(plain.subarray(0, -8)),
    gzipSync(Buffer.concat([plain, plain])),
  ]) {
    const url = await mockServer((_, response) =>
      response.setHeader('content-type', 'application/gzip').end(body),
    );
    expect(await shell.fails(1, `backup ${url} copy --history`)).toContain('nothing was restored');
    expect(existsSync(shell.path('copy'))).toBe(false);
  }
});

test('a server that would ignore --at is refused', async () => {
  const info = await (await fetch(`${await serveStore(await open())}info`)).text();
  const url = await mockServer((_, response) =>
    response.setHeader('content-type', 'application/json').end(info),
  );
  expect(await new Shell().fails(1, `query ${url} ASK{} --at 1`)).toContain('would ignore --at');
});
