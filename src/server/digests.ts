/** The digests that a request gives of its body: those of RFC 9530, and the older `Digest` and `Content-MD5`. */
import { Buffer } from 'node:buffer';
import { createHash, type Hash } from 'node:crypto';
import type { Exchange } from './exchange.ts';
import { badRequest } from './refusal.ts';

/** Node's names, by those of HTTP. */
const ALGORITHMS = new Map([
  ['sha-256', 'sha256'],
  ['sha-512', 'sha512'],
  ['sha', 'sha1'],
  ['md5', 'md5'],
]);

const HEADERS = ['Content-Digest', 'Repr-Digest', 'Digest', 'Content-MD5'];

interface Claim {
  readonly header: string;
  readonly algorithm: string;
  readonly digest: Buffer;
}

function claimsIn(header: string, text: string): Claim[] {
  const members = header === 'Content-MD5' ? [`md5=${text}`] : text.split(',');
  const claims = members.flatMap((member) => {
    const [, name = '', base64] = /^([\w-]+)=:?([^:;]*)/.exec(member.trim()) ?? [];
    const algorithm = ALGORITHMS.get(name.toLowerCase());
    return algorithm ? [{ header, algorithm, digest: Buffer.from(base64, 'base64') }] : [];
  });
  if (claims.length > 0) return claims;
  throw badRequest(`${header} has no digest that can be checked. Use ${[...ALGORITHMS.keys()].join(', ')}.`);
}

export class Digests {
  readonly #claims: readonly Claim[];
  readonly #hashes = new Map<string, Hash>();

  constructor(exchange: Exchange) {
    this.#claims = HEADERS.flatMap((header) => {
      const text = exchange.header(header);
      return text === undefined ? [] : claimsIn(header, text);
    });
    for (const { algorithm } of this.#claims) this.#hashes.set(algorithm, createHash(algorithm));
  }

  /** Takes the next piece of the body, as it was sent. */
  update(piece: Uint8Array): void {
    for (const hash of this.#hashes.values()) hash.update(piece);
  }

  /** Refuses the body, once it is whole, unless every digest is its own. */
  verify(): void {
    const wrong = this.#claims.find(
      ({ algorithm, digest }) => !this.#hashes.get(algorithm)?.copy().digest().equals(digest),
    );
    if (wrong) throw badRequest(`The body does not have the digest in ${wrong.header}. Send it again.`);
  }
}
