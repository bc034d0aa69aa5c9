/** The second thread of a long write. It fills in the hashes of each job, and answers when it has. */
import { requireNodeModule } from '../../platform.ts';
import { hashAll } from '../../value/hash.ts';
import type { HashJob } from './hash-thread.ts';

const { parentPort } = requireNodeModule('node:worker_threads');

parentPort?.on('message', ({ values, hashes }: HashJob) => {
  hashAll(values, hashes);
  parentPort.postMessage(undefined);
});
