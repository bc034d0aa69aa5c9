/** The socket of a connection, with its TLS. `pg` could not fall back, nor tell how far a certificate is good. */
import type { Socket } from 'node:net';
import type { PeerCertificate, TLSSocket } from 'node:tls';
import { requireNodeModule } from '../../platform.ts';
import type { Address, Host } from './address.ts';
import { Unfit } from './faults.ts';
import { PROOF, type Proof, type Tls } from './tls.ts';

const TLS_REQUEST = Uint8Array.of(0, 0, 0, 8, 0x04, 0xd2, 0x16, 0x2f);

export interface Transport {
  readonly socket: Socket;
  readonly isEncrypted: boolean;
  readonly proof: Proof;
  /** Why the proof is not the highest. */
  readonly doubt: string;
}

export function isUnixSocket({ name, address }: Host): boolean {
  return address === undefined && /^[/@]/.test(name);
}

/** The argument of a socket's next event of that name. */
function next<T>(socket: Socket, event: string): Promise<T> {
  return new Promise((resolve, reject) => {
    socket.once(event, resolve).on('error', reject);
    socket.once('close', () => reject(new Error('the server closed the connection')));
  });
}

async function acceptsTls(socket: Socket): Promise<boolean> {
  socket.write(TLS_REQUEST);
  // Anything after the one letter would pass for a part of the protected stream.
  const answer = (await next<Buffer>(socket, 'data')).toString('latin1', 0, 2);
  if (answer === 'S' || answer === 'N') return answer === 'S';
  if (answer.startsWith('E')) throw new Error('the server answered the request for TLS with an error');
  throw new Unfit('what answers there is not PostgreSQL. Check the host and the port');
}

/** As libpq does, it also finds an IP address among the names of a certificate that lists no address. */
function nameFault(name: string, certificate: PeerCertificate): Error | undefined {
  const { subjectaltname = '', subject } = certificate;
  const names = [subject?.CN, ...subjectaltname.split(', ').map((each) => /^DNS:(.*)/.exec(each)?.[1])];
  const isIp = requireNodeModule('node:net').isIP(name) !== 0;
  if (isIp && !subjectaltname.includes('IP Address:') && names.includes(name)) return undefined;
  return requireNodeModule('node:tls').checkServerIdentity(name, certificate);
}

function startTls(plain: Socket, { name }: Host, tls: Tls): TLSSocket {
  return requireNodeModule('node:tls').connect({
    socket: plain,
    secureContext: tls.context(),
    servername: tls.sendsName && !requireNodeModule('node:net').isIP(name) ? name : undefined,
    ALPNProtocols: tls.isDirect ? ['postgresql'] : undefined,
    // The caller judges the proof, before anything is sent.
    rejectUnauthorized: false,
    checkServerIdentity: () => undefined,
  });
}

async function secured(socket: TLSSocket, { name }: Host, tls: Tls): Promise<Transport> {
  await next(socket, 'secureConnect');
  if (tls.isDirect && socket.alpnProtocol !== 'postgresql')
    throw new Unfit('the server does not take sslnegotiation=direct, which needs PostgreSQL 17');
  const mismatch = socket.authorized ? nameFault(name, socket.getPeerCertificate()) : undefined;
  const proof = !socket.authorized ? PROOF.none : mismatch ? PROOF.issuer : PROOF.name;
  const doubt = mismatch
    ? `its certificate is for another name (${mismatch.message})`
    : `its certificate is not trusted (${socket.authorizationError})`;
  return { socket, isEncrypted: true, proof, doubt };
}

/** Connects, with TLS if that is wanted and the server has it. The signal destroys the socket, then or later. */
export async function openTransport(
  host: Host,
  { tls, keepAliveMs }: Address,
  wantsTls: boolean,
  signal: AbortSignal,
): Promise<Transport> {
  let socket = requireNodeModule('node:net').connect(
    isUnixSocket(host)
      ? { path: `${host.name.replace(/^@/, '\0')}/.s.PGSQL.${host.port}` }
      : { host: host.address ?? host.name, port: host.port, noDelay: true },
  );
  // Only the outer socket: Node can crash if the one below TLS is destroyed first.
  signal.addEventListener('abort', () => socket.destroy(signal.reason));
  await next(socket, 'connect');
  if (keepAliveMs) socket.setKeepAlive(true, keepAliveMs);
  if (wantsTls && (tls.isDirect || (await acceptsTls(socket)))) {
    socket = startTls(socket, host, tls);
    return secured(socket as TLSSocket, host, tls);
  }
  return { socket, isEncrypted: false, proof: PROOF.none, doubt: 'it does not offer SSL/TLS' };
}
