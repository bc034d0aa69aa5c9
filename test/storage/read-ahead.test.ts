import { expect, test } from 'vitest';
import { WatchedBackend } from '../backend/places.ts';
import { numbered, openDatabase, tinyStore } from '../support.ts';
import { countsByFirstColumn } from './support.ts';

test('counting many small groups in a cold tree takes far fewer reads than it has leaves', async () => {
  const backend = new WatchedBackend();
  const [leaves, tuning] = [200, { leafRows: 8, fanout: 256 }];
  const quads = numbered(leaves * tuning.leafRows);
  const writer = await tinyStore(backend, tuning);
  await writer.add(quads);
  await writer.close();
  const { state } = await (await openDatabase(backend, tuning)).lease();
  backend.reads = 0;
  const groups = await countsByFirstColumn(state.spog);
  expect(groups.map(([, count]) => count)).toEqual(quads.map(() => 1));
  expect(backend.reads).toBeGreaterThan(0);
  expect(backend.reads).toBeLessThan(leaves / 10);
});
