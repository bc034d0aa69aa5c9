import { expect, test } from 'vitest';
import { SEED } from '../support.ts';
import { soakChurn } from './churn.ts';
import { soakFlips } from './flips.ts';
import { soakKills } from './kills.ts';

test('a writer that is killed at random moments loses no acknowledged commit or kept version, and leaves no part of one', async () => {
  const { failures, figures } = await soakKills(6, SEED);
  expect(failures).toEqual([]);
  expect(figures.get('commits')).toBeGreaterThan(0);
});

test('a flipped bit in any file of a folder gives the right content and past, or CORRUPT', async () => {
  const { failures, figures } = await soakFlips(30, SEED);
  expect(failures).toEqual([]);
  expect(figures.get('table: CORRUPT')).toBeGreaterThan(0);
});

test('adds and deletes leave memory flat, and compact gives back their space', async () => {
  expect((await soakChurn(2000, 10_000, SEED)).failures).toEqual([]);
});
