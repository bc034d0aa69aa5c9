/** Makes the calls that pass a limit, in a process with little memory. */
import { messageOf } from '../../src/errors.ts';
import { open, type QuadratError } from '../../src/index.ts';
import { answerWith } from '../soak/answer.ts';
import { EXCESSES } from './excesses.ts';

answerWith(async (name: string) => {
  await using store = await open();
  const [, call] = EXCESSES[name];
  try {
    await call(store);
    return { code: 'none' };
  } catch (error) {
    return { code: (error as QuadratError).code, message: messageOf(error), quads: await store.count() };
  }
});
