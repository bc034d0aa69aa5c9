import { printable } from '../errors.ts';
import type { LoadProgress } from '../index.ts';
import { showStatus } from './output.ts';
import { countOf, formatSize } from './units.ts';

const REDRAW_MS = 100;
const BAR_WIDTH = 20;

// A line that wrapped could not be erased, and only the terminal knows how wide a file's name is.
const WRAP_OFF = '\x1b[?7l';
const WRAP_ON = '\x1b[?7h';

function describeProgress({ bytes, totalBytes, quads }: LoadProgress): string {
  if (!totalBytes) return `${formatSize(bytes)}  ${countOf(quads, 'quad')}`;
  const share = Math.min(bytes / totalBytes, 1);
  const bar = '#'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
  return `[${bar}] ${String(Math.floor(share * 100)).padStart(3)}%  ${countOf(quads, 'quad')}`;
}

type OnProgress = (progress: LoadProgress) => void;

/** Draws the progress of a document as the status on standard error, if that is a terminal. */
export function progressBar(name: string): OnProgress | undefined {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return undefined;
  let drawnAt = -Infinity;
  return (progress) => {
    const isAllRead = progress.bytes === progress.totalBytes;
    if (!isAllRead && performance.now() - drawnAt < REDRAW_MS) return;
    drawnAt = performance.now();
    const line = `${describeProgress(progress)}  ${isAllRead ? 'indexing' : 'reading'} ${printable(name)}`;
    showStatus(WRAP_OFF + line + WRAP_ON);
  };
}

/** Runs the load of a document with its progress bar, which is erased however the load ends. */
export async function withProgressBar<Result>(
  name: string,
  load: (onProgress?: OnProgress) => Promise<Result>,
): Promise<Result> {
  const draw = progressBar(name);
  try {
    return await load(draw);
  } finally {
    if (draw) showStatus('');
  }
}
