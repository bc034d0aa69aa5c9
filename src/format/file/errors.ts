import { describeInput, messageOf, printable, QuadratError, systemCode } from '../../errors.ts';

type Action = 'read' | 'write';

const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied.',
  EPERM: 'permission is denied.',
  EISDIR: 'it is a folder. Name a file.',
  ENOTDIR: 'a part of its path is not a folder.',
  ELOOP: 'its symbolic links form a loop.',
  ENOSPC: 'the disk is full.',
  EROFS: 'the file system is read-only.',
  EPIPE: 'the pipe was closed.',
};

const MISSING: Readonly<Record<Action, string>> = {
  read: 'there is no such file.',
  write: 'its folder does not exist.',
};

export function checkPath(path: string): void {
  if (typeof path === 'string' && path !== '') return;
  throw new QuadratError(
    'INVALID_ARGUMENT',
    `Expected the path of a file, but found ${describeInput(path)}.`,
  );
}

/** The error for a failed call of the file system, which is its `cause`. */
export function fileError(action: Action, path: string, cause: unknown): QuadratError {
  if (cause instanceof QuadratError) return cause;
  const code = systemCode(cause);
  const reason = code === 'ENOENT' ? MISSING[action] : (REASONS[code] ?? messageOf(cause));
  const message = printable(`Could not ${action} ${path}: ${reason}`);
  return new QuadratError(code === 'ENOENT' || code === 'ENOTDIR' ? 'NOT_FOUND' : 'IO', message, { cause });
}

/** What the system would throw for a folder in the place of a file. */
export function folderError(): Error {
  return Object.assign(new Error('It is a folder.'), { code: 'EISDIR' });
}
