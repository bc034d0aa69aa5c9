/** The calls of a store that change what its history keeps, or bring a version back. Their arguments are checked already. */
import { excerpt, QuadratError } from '../errors.ts';
import type { Pacer } from '../pacer.ts';
import type { Note } from '../storage/commit/journal.ts';
import type { Database } from '../storage/database.ts';
import type { Keep } from '../storage/history/history.ts';
import { Past, type VersionName } from '../storage/history/past.ts';
import type { WriteResult } from './writer.ts';

const MAX_TAGS = 10_000;

export function restore(
  database: Database,
  to: VersionName,
  note: Note | undefined,
  pacer: Pacer,
): Promise<WriteResult> {
  return database.write(
    pacer,
    async (draft, tip) => {
      const past = new Past(tip);
      const { added, deleted } = await draft.revertTo(
        await past.stateAt(await past.resolve(to), pacer),
        pacer,
      );
      return { added, deleted };
    },
    note,
  );
}

export function setKeep(database: Database, keep: Keep, pacer: Pacer): Promise<void> {
  return database.inTurn(pacer, async (committer) => {
    if (JSON.stringify(keep) !== JSON.stringify(committer.tip.head.history.keep))
      await committer.amendHistory({ keep });
  });
}

export function tag(
  database: Database,
  name: string,
  at: VersionName | undefined,
  pacer: Pacer,
): Promise<number> {
  return database.inTurn(pacer, async (committer) => {
    const { tip } = committer;
    const [tags, version] = [tip.head.history.tags, await new Past(tip).resolve(at ?? tip.version)];
    const known = tags.get(name);
    if (known === version) return version;
    if (known !== undefined) {
      const message = `The tag "${excerpt(name)}" names version ${known} already. To move it, untag it first.`;
      throw new QuadratError('CONFLICT', message);
    }
    if (tags.size >= MAX_TAGS)
      throw new QuadratError('LIMIT', `A store has at most ${MAX_TAGS} tags. Untag some.`);
    await committer.addTag(name, version);
    return version;
  });
}

export function untag(database: Database, name: string, pacer: Pacer): Promise<void> {
  return database.inTurn(pacer, async (committer) => {
    const tags = new Map(committer.tip.head.history.tags);
    if (!tags.delete(name)) throw new QuadratError('NOT_FOUND', `There is no tag "${excerpt(name)}".`);
    await committer.amendHistory({ tags });
  });
}
