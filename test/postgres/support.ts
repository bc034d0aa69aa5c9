import { inspect } from 'node:util';
import { expect } from 'vitest';
import { type OpenOptions, open, type QuadratError, type Store } from '../../src/index.ts';
import { failureOf } from '../support.ts';

export async function withStore<T>(
  url: string,
  use: (store: Store) => Promise<T>,
  options?: OpenOptions,
): Promise<T> {
  const store = await open(url, options);
  return use(store).finally(() => store.close());
}

/** The error of an opening, which shows nothing of a password that has "sorrel" in it. */
export async function refusalOf(url: string): Promise<QuadratError> {
  const error = await failureOf(withStore(url, async () => {}));
  expect(inspect(error, { depth: 9, showHidden: true })).not.toContain('sorrel');
  return error;
}
