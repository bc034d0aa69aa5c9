import { expect, test } from 'vitest';
import { SEED } from '../../support.ts';
import { Dice } from '../random/dice.ts';
import { damaged, OPTIONS, randomTokens } from './texts.ts';
import { compareWithTraqula } from './traqula.ts';

const TEXTS = 600;

/** Valid, but refused by Traqula. Damage can bring it about. */
const TRAQULA_REFUSES = /! \( ?\)/;
/** Traqula applies these rules in its parser, and Quadrat in its translator. */
const ABOUT_AGGREGATES = /aggregate/i;

async function acceptedOf(makeText: () => string): Promise<number> {
  let accepted = 0;
  for (let count = 0; count < TEXTS; count++) {
    const text = makeText();
    const { verdict, detail } = await compareWithTraqula(text, OPTIONS);
    if (verdict === 'only Quadrat accepts' && (TRAQULA_REFUSES.test(text) || ABOUT_AGGREGATES.test(detail)))
      continue;
    expect(verdict, `${text}\n${detail}`).toMatch(/^(?:same tree|both refuse)$/);
    if (verdict === 'same tree') accepted++;
  }
  return accepted;
}

test('texts from the grammar have the tree that Traqula gives them', async () => {
  const dice = new Dice(SEED);
  const spaced = (token: string): string => token + dice.pick([' ', ' ', '\n', '\t\r\n']);
  expect(await acceptedOf(() => randomTokens(dice).map(spaced).join(''))).toBeGreaterThan(TEXTS * 0.8);
});

test('damaged texts are refused when Traqula refuses them', async () => {
  const dice = new Dice(SEED);
  const accepted = await acceptedOf(() => damaged(dice, randomTokens(dice)).join(' '));
  expect(accepted).toBeGreaterThan(0);
  expect(accepted).toBeLessThan(TEXTS / 2);
});
