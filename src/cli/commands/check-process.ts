/** The process in which `quadrat check` reads a store. It takes the location as a message, and answers with one. */
import { type CheckReport, type ErrorCode, open, QuadratError } from '../../index.ts';
import { problemOf } from '../../storage/upkeep/walk.ts';

export type CheckAnswer = CheckReport | { readonly code: ErrorCode; readonly message: string };

async function answerFor(location: string): Promise<CheckAnswer> {
  try {
    const store = await open(location, { readOnly: true });
    return await store.check().finally(() => store.close());
  } catch (error) {
    if (error instanceof QuadratError && error.code !== 'CORRUPT')
      return { code: error.code, message: error.message };
    return { ok: false, problems: [problemOf(error)], quads: 0, values: 0, pages: 0 };
  }
}

process.once('message', async (location: string) =>
  process.send?.(await answerFor(location), () => process.exit()),
);
process.once('disconnect', () => process.exit());
