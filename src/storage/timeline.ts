import { QuadratError } from '../errors.ts';
import { expired } from './commit/expiry.ts';
import { hasLaterHead, isAfter, type Position, positionAt, readWitness } from './commit/head.ts';
import { type Commit, commitsAfter, replayLog } from './commit/log.ts';
import { readPosition } from './commit/recovery.ts';
import type { Pager } from './pages/pager.ts';

/** How often a store that is being watched looks for the commits of other processes. */
const POLL_MS = 100;

export interface Subscriber {
  /** A commit has become visible. During the call, the version before it can be held. */
  onCommit(commit: Commit): void;
  /** No more will come: the store has closed, or some cannot be told. */
  onEnd(error?: unknown): void;
}

interface Subscription {
  /** Commits up to this one were made before it began. */
  after: number;
  /** Resolves once `after` is known. */
  begun: Promise<void>;
}

/** The newest durable version that this process knows, whoever made it, and those who wait for more. */
export class Timeline {
  visible: Position;
  readonly #pager: Pager;
  readonly #subscriptions = new Map<Subscriber, Subscription>();
  #announced: number;
  /** It is final: other commits will take the lost ones' numbers, and other pages the ids of those that are cached. */
  #setback: QuadratError | undefined;
  /** The look at the backend that has not started, and can still be joined. */
  #nextLook: Promise<void> | undefined;
  #lastLook: Promise<void> = Promise.resolve();
  #poll: ReturnType<typeof setTimeout> | undefined;

  constructor(pager: Pager, start: Position) {
    this.#pager = pager;
    this.visible = start;
    this.#announced = start.version;
  }

  /** Whether other processes may commit. */
  get isShared(): boolean {
    return this.#pager.backend.retentionMs !== undefined;
  }

  /** Makes a durable position of this process visible, with the commits that led to it. */
  publish(position: Position, commits: Iterable<Commit>): void {
    for (const commit of commits) this.#announce(commit, true);
    this.#moveTo(position);
  }

  /** Makes visible every commit that was durable before this call. Callers share a look at the backend. */
  catchUp(): Promise<void> {
    if (this.#nextLook) return this.#nextLook;
    const look = (): Promise<void> => {
      this.#nextLook = undefined;
      return this.#look();
    };
    this.#nextLook = this.#lastLook = this.#lastLook.then(look, look);
    return this.#lastLook;
  }

  /** The result ends the subscription. */
  subscribe(subscriber: Subscriber, fromVisible: boolean): () => void {
    const subscription = { after: this.visible.version, begun: Promise.resolve() };
    this.#subscriptions.set(subscriber, subscription);
    if (this.isShared && !fromVisible) {
      subscription.begun = readWitness(this.#pager).then(
        ({ version }) => {
          subscription.after = version;
        },
        (error) => subscriber.onEnd(error),
      );
    }
    if (this.isShared) this.#keepPolling();
    return () => this.#subscriptions.delete(subscriber);
  }

  /** Ends every subscription. */
  end(error?: unknown): void {
    for (const subscriber of this.#subscriptions.keys()) subscriber.onEnd(error);
    this.#subscriptions.clear();
    clearTimeout(this.#poll);
    this.#poll = undefined;
  }

  async #look(): Promise<void> {
    const pager = this.#pager;
    const known = this.visible.version;
    const witness = await readWitness(pager);
    if (this.isShared && witness.version < known) {
      this.#setback ??= new QuadratError(
        'CORRUPT',
        `The store at ${pager.backend.location} has gone back from commit ${known} to ${witness.version}, as after a ` +
          'restore or a failover that lost commits. Close it and open it again, in every process.',
      );
    }
    if (this.#setback) throw this.#setback;
    const from = this.visible;
    if (!isAfter(witness, from)) return;
    const latest = hasLaterHead(witness, from)
      ? await readPosition(pager)
      : await replayLog(pager, from, witness.version);
    await this.#announceUpTo(from, latest);
    this.#moveTo(latest);
  }

  /** Only subscribers need the commits one by one. */
  async #announceUpTo(from: Position, latest: Position): Promise<void> {
    let after = latest.version;
    for (const subscription of this.#subscriptions.values()) {
      await subscription.begun;
      after = Math.min(after, subscription.after);
    }
    if (after >= latest.version) return;
    const start =
      latest.head.version <= after && latest.head.version > from.version ? positionAt(latest.head) : from;
    try {
      for await (const commit of commitsAfter(this.#pager, start, latest.version))
        this.#announce(commit, false);
    } catch (error) {
      const code = error instanceof QuadratError ? error.code : undefined;
      if (code === 'IO') throw error;
      this.end(code === 'CORRUPT' ? expired(this.#pager, 'The next commit of this watch is') : error);
    }
  }

  #announce(commit: Commit, isOwn: boolean): void {
    if (commit.version <= this.#announced) return;
    this.#announced = commit.version;
    for (const [subscriber, { after }] of this.#subscriptions) {
      if (isOwn || commit.version > after) subscriber.onCommit(commit);
    }
  }

  #moveTo(position: Position): void {
    if (isAfter(position, this.visible)) this.visible = position;
    this.#announced = Math.max(this.#announced, position.version);
  }

  /** A watch waits for a server that is away, but not for a damaged store. */
  #keepPolling(): void {
    if (this.#poll !== undefined || this.#subscriptions.size === 0) return;
    this.#poll = setTimeout(async () => {
      await this.catchUp().catch((error) => error?.code === 'IO' || this.end(error));
      this.#poll = undefined;
      this.#keepPolling();
    }, POLL_MS);
  }
}
