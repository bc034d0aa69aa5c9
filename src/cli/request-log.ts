/** The request log of `quadrat serve`, on standard error. */
import { inspect } from 'node:util';
import { excerpt, QuadratError } from '../errors.ts';
import type { RequestRecord } from '../server/index.ts';
import { printableLines } from './output.ts';

const FLUSH_MS = 50;

/** Lines are dropped while so much is waiting for a reader that has stopped. */
const MAX_BACKLOG_BYTES = 1024 ** 2;

/** Only the server's own faults are spelled out, since the message for a client's may quote its data. */
function describeError({ status, error }: RequestRecord): string {
  if (error instanceof QuadratError && status !== 500) return ` ${error.code}`;
  if (error === undefined) return '';
  const text = error instanceof Error ? (error.stack ?? error.message) : inspect(error);
  const cause = error instanceof QuadratError ? `${error.code} ${error.message}` : text;
  return ` ${printableLines(cause.replace(/(?<=:\/\/)\S*@|(?<=password=)[^\s&]+/gi, '…')).replaceAll('\n', '\n  ')}`;
}

/** Gathers lines, because a write for each would cost as much as a small query. */
export class RequestLog {
  #lines = '';
  #timer: NodeJS.Timeout | undefined;

  add(record: RequestRecord): void {
    const { method, path, status, bytes, durationMs } = record;
    const request = `${new Date().toISOString()} ${method} ${excerpt(path, 200)}`;
    this.#lines += `${request} ${status} ${bytes}B ${durationMs.toFixed(1)}ms${describeError(record)}\n`;
    this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  }

  flush(): void {
    clearTimeout(this.#timer);
    if (this.#lines && process.stderr.writableLength < MAX_BACKLOG_BYTES) process.stderr.write(this.#lines);
    [this.#lines, this.#timer] = ['', undefined];
  }
}
