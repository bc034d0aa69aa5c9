import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { iri } from '../../src/index.ts';
import { collection, entity, field } from '../../src/schema/index.ts';
import { PostgresServer } from './server.ts';
import { withStore } from './support.ts';

const [PROCESSES, ROUNDS] = [3, 12];

const Team = entity(iri('urn:Team'), { count: field.int(iri('urn:count')).default(0) });

test('unique, if, increment and onDelete hold across processes, and a live query sees their commits', async () => {
  const server = await PostgresServer.create();
  onTestFinished(() => server.remove());
  const url = server.url();
  await withStore(url, async (store) => {
    const teams = collection(store, Team);
    await teams.create({ id: 'urn:versions' });
    const live = teams.watch({ where: { count: PROCESSES * ROUNDS }, timeoutMs: 100_000 });
    expect((await live.next()).value).toEqual([]);
    const program = [fileURLToPath(new URL('member.js', import.meta.url)), url, String(ROUNDS)];
    const runs = await Promise.all(
      Array.from({ length: PROCESSES }, () => promisify(execFile)(process.execPath, program)),
    );
    const total = (name: string) => runs.reduce((sum, { stdout }) => sum + JSON.parse(stdout)[name], 0);
    expect([total('emails'), total('versions')]).toEqual([ROUNDS, ROUNDS]);
    expect([
      await store.count({ predicate: iri('urn:email') }),
      await store.count({ object: iri('urn:doomed') }),
    ]).toEqual([ROUNDS, 0]);
    expect((await live.next()).value).toEqual([{ id: 'urn:all', count: PROCESSES * ROUNDS }]);
    await live.return?.();
  });
});
