import type { FileHandle } from 'node:fs/promises';
import { requireNodeModule } from './platform.ts';

/** With `O_DIRECTORY`, Linux's flag for a file that never has a name. */
const O_TMPFILE = 0o20000000;

/** A file that has no name, so that not even a crash leaves it behind. */
export async function openNamelessFile(folder = requireNodeModule('node:os').tmpdir()): Promise<FileHandle> {
  const { open, unlink, constants } = requireNodeModule('node:fs/promises');
  if (process.platform === 'linux') {
    const flags = O_TMPFILE | constants.O_DIRECTORY | constants.O_RDWR | constants.O_EXCL;
    // Some file systems do not have it.
    const file = await open(folder, flags, 0o600).catch(() => undefined);
    if (file) return file;
  }
  const path = requireNodeModule('node:path').join(folder, `quadrat-${crypto.randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  try {
    await unlink(path);
    return file;
  } catch (error) {
    await file.close();
    throw error;
  }
}
