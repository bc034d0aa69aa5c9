import { expect, test } from 'vitest';
import { SEED } from '../support.ts';
import { describeFind, fuzz } from './run.ts';
import { TARGETS } from './targets/index.ts';

const INPUTS = 300;

test.each(Object.keys(TARGETS))(
  'mutated input to %s gives a right result or a QuadratError',
  async (name) => {
    const { accepted, find } = await fuzz(await TARGETS[name](), SEED, (tried) => tried < INPUTS);
    expect(find && describeFind(name, find)).toBeUndefined();
    expect(accepted).toBeGreaterThan(INPUTS / 20);
    expect(accepted).toBeLessThan(INPUTS);
  },
);

test('the fuzzer finds a planted fault, and cuts the input down to it', async () => {
  const check = async (input: Buffer): Promise<boolean> => {
    if (input.includes('<>')) throw new TypeError('planted');
    return true;
  };
  const { find } = await fuzz({ samples: ['a <b> c'], words: ['x'], check }, SEED, (tried) => tried < 5000);
  expect(find?.input.toString()).toBe('<>');
});
