#!/usr/bin/env node
/**
 * The `quadrat` command.
 *
 * ```sh
 * quadrat load ./data plants.nq
 * quadrat match ./data --predicate https://schema.org/name
 * ```
 */
import { reportFailure } from './failure.ts';
import { createProgram } from './program.ts';

const interruption = new AbortController();
// Only the first signal is caught, so a second one ends the process at once.
for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => interruption.abort());

// A failed write is handled where it is made. Without a listener it would also crash the process.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

try {
  await createProgram(interruption.signal).parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}

// The store is closed by now, but a stalled pipe would keep the process alive.
if (interruption.signal.aborted) process.exit();
