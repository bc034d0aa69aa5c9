/**
 * Passes on the pieces of a source and notes if it fails, so that code which catches errors from both
 * the source and its own work can tell them apart.
 */
export class WatchedSource {
  hasFailed = false;
  error: unknown;

  async *pieces(source: () => AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    try {
      yield* source();
    } catch (error) {
      this.hasFailed = true;
      this.error = error;
      throw error;
    }
  }
}
