import type { Pacer } from '../../pacer.ts';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/**
 * Calls `onStop` with the pacer's error when its signal fires or its time runs out.
 * The result ends the watch.
 */
export function watchPacer(pacer: Pacer, onStop: (error: unknown) => void): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const check = (): void => {
    try {
      pacer.check();
      // A timer can fire a little early, and is then set again.
      const { remainingMs } = pacer;
      if (remainingMs < Infinity) timer = setTimeout(check, Math.min(remainingMs + 1, LONGEST_TIMER_MS));
    } catch (error) {
      onStop(error);
    }
  };
  pacer.signal?.addEventListener('abort', check);
  check();
  return () => {
    clearTimeout(timer);
    pacer.signal?.removeEventListener('abort', check);
  };
}
