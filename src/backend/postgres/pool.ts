/** The connections of one store. That of `pg` can neither try several ways to connect nor drop all that are idle. */
import type { Address } from './address.ts';
import { Dialler } from './dialler.ts';
import { isPassing, sqlStateOf } from './faults.ts';
import type { Session } from './session.ts';

const IDLE_MS = 300_000;
const TOO_MANY_CONNECTIONS = '53300';

/** A session for one caller. One that is not new may have died unnoticed. */
export interface Loan {
  readonly session: Session;
  readonly isNew: boolean;
}

interface Waiter {
  readonly patienceMs: number;
  lend(loan: Loan): void;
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

  /** The next session that is given back or made. It is the caller's until `give` or `drop`. */
  take(patienceMs: number): Promise<Loan> {
    if (this.#closed) return Promise.reject(this.#closed);
    return new Promise((lend, fail) => {
      this.#waiters.push({ patienceMs, lend, fail });
      this.#serve();
    });
  }

  give(session: Session): void {
    this.#idle.push(session);
    this.#serve();
  }

  drop(session: Session): void {
    this.#remove(session);
    this.#serve();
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

  #serve(): void {
    while (this.#waiters.length > 0 && this.#idle.length > 0) {
      const session = this.#idle.pop() as Session;
      if (session.isBroken) this.#remove(session);
      else this.#waiters.shift()?.lend({ session, isNew: false });
    }
    while (this.#waiters.length > this.#dialling && this.#sessions.size + this.#dialling < this.#size)
      this.#dial(this.#waiters[this.#dialling].patienceMs);
  }

  async #dial(patienceMs: number): Promise<void> {
    const start = performance.now();
    this.#dialling++;
    try {
      const session = await this.#dialler.dial(patienceMs);
      this.#sessions.add(session);
      if (this.#closed) this.#remove(session);
      else if (this.#waiters.length > 0) this.#waiters.shift()?.lend({ session, isNew: true });
      else this.#idle.push(session);
    } catch (error) {
      // A full server or pooler, or an expired password, leaves the sessions that there are.
      const isAlive = sqlStateOf(error) === TOO_MANY_CONNECTIONS || !isPassing(error) || this.heardAt > start;
      if (isAlive && this.#sessions.size > 0) this.#size = this.#sessions.size;
      else for (const waiter of this.#waiters.splice(0)) waiter.fail(error);
    }
    this.#dialling--;
    this.#serve();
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
