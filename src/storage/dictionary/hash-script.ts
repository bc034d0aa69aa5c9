/**
 * The whole of `hash-worker.ts` as a script, which the build puts here. A thread is started from this text because
 * a file would not be found from a user's bundle. The source has none, and hashes on its own thread.
 */
export const HASH_SCRIPT: string | undefined = undefined;
