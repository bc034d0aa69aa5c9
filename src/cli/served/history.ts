/** The history of a store that a running server holds. */
import { FORMATS } from '../../format/formats.ts';
import type { CallOptions, Keep, WriteOptions, WriteResult } from '../../index.ts';
import type { Commit, DiffRequest, History, LogRequest, Retention } from '../../server/common/history.ts';
import { formatKeep } from '../../server/common/versions.ts';
import type { Client } from './client.ts';
import { JSON_TYPE } from './exchange.ts';
import { itemsOf } from './lines.ts';
import { parametersFrom } from './parameters.ts';
import { commitIn, isObject, isRetention, isTag, isTags, isWriteResult } from './replies.ts';

export class ServedHistory implements History {
  readonly #client: Client;

  constructor(client: Client) {
    this.#client = client;
  }

  async *log({ pattern, limit }: LogRequest, options: CallOptions): AsyncGenerator<Commit[]> {
    const parameters = parametersFrom({ ...pattern, limit });
    const { address } = this.#client;
    const { body } = await this.#client.send({
      method: 'GET',
      route: 'log',
      parameters,
      accept: [JSON_TYPE],
      ...options,
    });
    yield* itemsOf(address, body, { route: 'log', start: '[', end: ']', itemIn: commitIn });
  }

  async *patch({ from, to, pattern }: DiffRequest, options: CallOptions): AsyncGenerator<Uint8Array> {
    const [parameters, accept] = [parametersFrom({ from, to, ...pattern }), [FORMATS.patch.mediaType]];
    yield* this.#client.framed(
      await this.#client.send({ method: 'GET', route: 'diff', parameters, accept, ...options }),
    );
  }

  measure({ from, to, pattern }: DiffRequest, options: CallOptions): Promise<WriteResult> {
    const parameters = parametersFrom({ from, to, ...pattern, stat: true });
    return this.#client.json({ method: 'GET', route: 'diff', parameters, ...options }, isWriteResult);
  }

  tags(options: CallOptions): Promise<Record<string, number>> {
    return this.#client.json({ method: 'GET', route: 'tags', ...options }, isTags);
  }

  async tag(name: string, at: string | undefined, options: CallOptions): Promise<number> {
    const parameters = parametersFrom({ name, at });
    const call = { method: 'PUT', route: 'tags', parameters, isWrite: true, ...options } as const;
    return (await this.#client.json(call, isTag)).version;
  }

  async untag(name: string, options: CallOptions): Promise<void> {
    const parameters = parametersFrom({ name });
    await this.#client.json(
      { method: 'DELETE', route: 'tags', parameters, isWrite: true, ...options },
      isObject,
    );
  }

  restore(to: string, { message, author, ...options }: WriteOptions): Promise<WriteResult> {
    const parameters = parametersFrom({ to, message, author });
    return this.#client.json(
      { method: 'POST', route: 'restore', parameters, isWrite: true, ...options },
      isWriteResult,
    );
  }

  retention(options: CallOptions): Promise<Retention> {
    return this.#client.json({ method: 'GET', route: 'history', ...options }, isRetention);
  }

  retain(keep: Keep, options: CallOptions): Promise<Retention> {
    const parameters = parametersFrom({ keep: formatKeep(keep) });
    return this.#client.json(
      { method: 'PUT', route: 'history', parameters, isWrite: true, ...options },
      isRetention,
    );
  }
}
