/** Makes connections as libpq does: host after host, with TLS and without, until one fits the URL. */
import { printable } from '../../errors.ts';
import { type Address, type Host, hostText, type Target } from './address.ts';
import { isPassing, reasonOf, sqlStateOf, Unfit } from './faults.ts';
import { Session } from './session.ts';
import { PROOF, type Proof } from './tls.ts';
import { isUnixSocket, openTransport, type Transport } from './transport.ts';

const LEAST_CONNECT_MS = 2000;

/** The server takes no connection with, or without, TLS from here. A wrong password has another code. */
const OTHER_TRANSPORT = /^(?:28000|08P01|XX000)$/;

const ADVICE: Readonly<Partial<Record<Proof, string>>> = {
  [PROOF.none]: 'Name the authority that issued it with sslrootcert=FILE',
  [PROOF.issuer]: 'Connect by a name that it has, or give sslmode=verify-ca with sslrootcert=FILE',
};

const warned = new Set<string>();

function warnOnce(host: Host, doubt: string): void {
  if (warned.has(hostText(host))) return;
  warned.add(hostText(host));
  const message =
    `The connection to PostgreSQL at ${hostText(host)} is encrypted, but the server is not verified: ${doubt}. ` +
    'Give sslmode=verify-full and sslrootcert=FILE, or accept this with sslmode=no-verify.';
  process.emitWarning(printable(message), 'QuadratWarning');
}

function shuffled(hosts: readonly Host[]): Host[] {
  const drawn = hosts.map((host) => ({ host, lot: Math.random() }));
  return drawn.sort((a, b) => a.lot - b.lot).map(({ host }) => host);
}

async function fits(session: Session, target: Exclude<Target, 'prefer-standby'>): Promise<boolean> {
  if (target === 'any') return true;
  const [{ standby, read_only }] = await session.query<{ standby: boolean; read_only: string }>(
    `SELECT pg_is_in_recovery() AS standby, current_setting('transaction_read_only') AS read_only`,
    [],
    0,
  );
  const isReadOnly = read_only === 'on';
  return { primary: !standby, standby, 'read-write': !isReadOnly, 'read-only': isReadOnly }[target];
}

export class Dialler {
  readonly #address: Address;
  /** The best that each host has shown. */
  readonly #proofs = new Map<Host, Proof>();
  /** They are tried last, so that a dead host delays only one connection. */
  readonly #failed = new Set<Host>();
  readonly #attempts = new Set<AbortController>();
  #isStopped = false;

  constructor(address: Address) {
    this.#address = address;
  }

  /** Without a `connect_timeout`, the hosts share `patienceMs`. */
  async dial(patienceMs: number): Promise<Session> {
    const { hosts, shufflesHosts, target, connectTimeoutMs } = this.#address;
    const timeoutMs = connectTimeoutMs ?? Math.max(patienceMs / hosts.length, LEAST_CONNECT_MS);
    const isLast = (host: Host): number => Number(this.#failed.has(host));
    const order = (shufflesHosts ? shuffled(hosts) : [...hosts]).sort((a, b) => isLast(a) - isLast(b));
    const faults = new Map<Host, unknown>();
    for (const wanted of target === 'prefer-standby' ? (['standby', 'any'] as const) : [target]) {
      for (const host of order) {
        try {
          return await this.#dialHost(host, wanted, timeoutMs);
        } catch (error) {
          if (this.#isStopped || !isPassing(error)) throw error;
          faults.set(host, error);
        }
      }
    }
    if (hosts.length === 1) throw faults.get(hosts[0]);
    throw new Error(hosts.map((host) => `${hostText(host)}: ${reasonOf(faults.get(host))}`).join('; '));
  }

  /** Ends the attempts under way. */
  stop(): void {
    this.#isStopped = true;
    for (const attempt of this.#attempts) attempt.abort(new Error('the store is closed'));
  }

  async #dialHost(
    host: Host,
    target: Exclude<Target, 'prefer-standby'>,
    timeoutMs: number,
  ): Promise<Session> {
    this.#failed.add(host);
    const session = await this.#within(timeoutMs, async (signal) => {
      const session = await this.#connect(host, signal);
      this.#failed.delete(host);
      if (await fits(session, target)) return session;
      session.close();
      return undefined;
    });
    if (session) return session;
    throw new Error(`the server is not ${target}, as target_session_attrs asks`);
  }

  /** The signal aborts when the time is up, or `work` fails. */
  async #within<T>(timeoutMs: number, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const attempt = new AbortController();
    const silence = new Error('the server did not answer in time, or its pooler has no connection free');
    const timer = setTimeout(() => attempt.abort(silence), timeoutMs);
    this.#attempts.add(attempt);
    try {
      return await work(attempt.signal);
    } catch (error) {
      attempt.abort(error);
      throw attempt.signal.reason;
    } finally {
      clearTimeout(timer);
      this.#attempts.delete(attempt);
    }
  }

  /** `prefer` and `allow` try the other way if the server refuses the first. */
  async #connect(host: Host, signal: AbortSignal): Promise<Session> {
    const { mode } = this.#address.tls;
    const wantsTls = mode !== 'disable' && mode !== 'allow' && !isUnixSocket(host);
    let transport: Transport | undefined;
    try {
      transport = await openTransport(host, this.#address, wantsTls, signal);
      return await this.#logIn(host, transport);
    } catch (error) {
      transport?.socket.destroy();
      const isRefused = transport
        ? transport.isEncrypted === wantsTls && OTHER_TRANSPORT.test(sqlStateOf(error) ?? '')
        : /^ERR_SSL_|^ECONNRESET/.test(`${(error as NodeJS.ErrnoException).code}`);
      const mayChange = (mode === 'prefer' || mode === 'allow') && !isUnixSocket(host);
      if (!mayChange || !isRefused || signal.aborted) throw error;
      const other = await openTransport(host, this.#address, !wantsTls, signal);
      // The first refusal says more, unless the second way got as far as the password.
      return this.#logIn(host, other).catch((second) => {
        throw transport && OTHER_TRANSPORT.test(sqlStateOf(second) ?? '') ? error : second;
      });
    }
  }

  async #logIn(host: Host, transport: Transport): Promise<Session> {
    const { tls, login } = this.#address;
    if (!isUnixSocket(host)) this.#checkProof(host, transport);
    const isDoubted =
      tls.checksIfItCan && tls.mode === 'require' && transport.isEncrypted && !transport.proof;
    const binds = login.channelBinding === undefined ? isDoubted : login.channelBinding !== 'disable';
    const session = await Session.start(transport, host, this.#address, binds);
    if (isDoubted && !session.isBound) warnOnce(host, transport.doubt);
    return session;
  }

  #checkProof(host: Host, { isEncrypted, proof, doubt }: Transport): void {
    const { tls } = this.#address;
    if (!isEncrypted && !['disable', 'allow', 'prefer'].includes(tls.mode))
      throw new Unfit(`the server is refused under sslmode=${tls.mode}, as ${doubt}`);
    if (isEncrypted && proof < tls.proof)
      throw new Unfit(`the server is refused under sslmode=${tls.mode}, as ${doubt}. ${ADVICE[proof]}`);
    if (proof < (this.#proofs.get(host) ?? PROOF.none))
      throw new Unfit(`the server was verified before, but now ${doubt}`);
    if (tls.checksIfItCan) this.#proofs.set(host, proof);
  }
}
