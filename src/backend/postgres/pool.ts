/** The connections of one store. That of `pg` can neither try several ways to connect nor drop all that are idle. */
import type { Address } from './address.ts';
import { Dialler } from './dialler.ts';
import { isPassing, sqlStateOf } from './faults.ts';
import type { Session } from './session.ts';

const IDLE_MS = 300_000;
const TOO_MANY_CONNECTIONS = '53300';

interface Waiter {
  wake(): void;
  fail(error: unknown): void;
}

export class Pool {
  readonly #dialler: Dialler;
  readonly #limit: number;
  readonly #sessions = new Set<Session>();
  /** The last one used comes last. */
  readonly #idle: Session[] = [];
  readonly #waiters: Waiter[] = [];
  readonly #sweep = setInterval(() => this.#dropStale(), IDLE_MS).unref();
  /** Lower than the limit for a while after the server has refused another. */
  #size: number;
  #dialling = 0;
  #heardAt = 0;
  #closed: Error | undefined;

  constructor(address: Address) {
    this.#dialler = new Dialler(address);
    this.#size = this.#limit = address.maxConnections;
  }

  /** When the server last sent anything. */
  get heardAt(): number {
    return Math.max(this.#heardAt, ...[...this.#sessions].map(({ heardAt }) => heardAt));
  }

  /** A session for the caller alone, until `give` or `drop`. One that is not new may have died unnoticed. */
  async take(patienceMs: number): Promise<{ session: Session; isNew: boolean }> {
    for (;;) {
      if (this.#closed) throw this.#closed;
      const idle = this.#idle.pop();
      if (idle && !idle.isBroken) return { session: idle, isNew: false };
      if (idle) this.#remove(idle);
      else if (this.#sessions.size + this.#dialling < this.#size) {
        const session = await this.#dial(patienceMs);
        if (session) return { session, isNew: true };
      } else await new Promise<void>((wake, fail) => this.#waiters.push({ wake, fail }));
    }
  }

  give(session: Session): void {
    this.#idle.push(session);
    this.#waiters.shift()?.wake();
  }

  drop(session: Session): void {
    this.#remove(session);
    this.#waiters.shift()?.wake();
  }

  dropIdle(): void {
    for (const session of this.#idle.splice(0)) this.drop(session);
  }

  /** Every call fails with `error` from now on. */
  close(error: Error): void {
    this.#closed = error;
    clearInterval(this.#sweep);
    this.#dialler.stop();
    for (const waiter of this.#waiters.splice(0)) waiter.fail(error);
    for (const session of this.#sessions) this.#remove(session);
  }

  /** Gives nothing if the server is full or the password has expired, but there are sessions to wait for. */
  async #dial(patienceMs: number): Promise<Session | undefined> {
    this.#dialling++;
    try {
      const session = await this.#dialler.dial(patienceMs);
      this.#sessions.add(session);
      if (!this.#closed) return session;
      this.#remove(session);
      return undefined;
    } catch (error) {
      const isRefusal = sqlStateOf(error) === TOO_MANY_CONNECTIONS || !isPassing(error);
      if (isRefusal && this.#sessions.size > 0) {
        this.#size = this.#sessions.size;
        return undefined;
      }
      // Otherwise each of them would wait out a failure of its own, one after another.
      for (const waiter of this.#waiters.splice(0)) waiter.fail(error);
      throw error;
    } finally {
      this.#dialling--;
    }
  }

  #remove(session: Session): void {
    this.#heardAt = Math.max(this.#heardAt, session.heardAt);
    this.#sessions.delete(session);
    this.#size = this.#limit;
    session.close();
  }

  #dropStale(): void {
    this.#size = this.#limit;
    while (this.#idle[0]?.heardAt < performance.now() - IDLE_MS) this.drop(this.#idle.shift() as Session);
  }
}
