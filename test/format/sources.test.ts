import { isUtf8 } from 'node:buffer';
import { getEventListeners } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { QuadratError } from '../../src/errors.ts';
import { type DocumentSource, readDocument } from '../../src/format/read.ts';
import { Pacer } from '../../src/pacer.ts';
import { cut, failure, lineOf, read, readChunks, SEED } from './documents.ts';

const LINE = '<urn:s> <urn:p> "ø€𝄞" .\n';
const BYTES = Buffer.from(LINE);
const NEVER = new Promise<never>(() => {});

async function* stalledAfter(part: Uint8Array): AsyncIterable<Uint8Array> {
  yield part;
  await NEVER;
}

async function* failingAfter(part: Uint8Array, error: Error): AsyncIterable<Uint8Array> {
  yield part;
  throw error;
}

describe.each(['nquads', 'turtle'] as const)('a source of %s', (format) => {
  test.each<[string, () => DocumentSource]>([
    ['a string', () => LINE],
    ['bytes', () => BYTES],
    ['a Blob', () => new Blob([LINE])],
    ['a web stream', () => new Blob([LINE]).stream()],
    ['a Node stream', () => Readable.from([BYTES])],
    ['code units', () => LINE.split('')],
    ['a mix of parts', () => ['', LINE.slice(0, 3), new Uint8Array(), BYTES.subarray(3)]],
    ['gzip, a byte at a time', () => cut(gzipSync(LINE), [1])],
  ])('may be %s', async (_, source) => {
    expect((await read(source(), { format })).map(lineOf)).toEqual([LINE]);
  });

  test.each<[string, DocumentSource]>([
    ['in a literal', `${LINE}<urn:s> <urn:p> "\ud834" .`],
    ['in a comment', `${LINE}# \udd1e\n`],
    ['at the end', `${LINE}# \ud834`],
    ['before bytes', [`${LINE}# \ud834`, BYTES]],
  ])('is refused for a lone surrogate %s', async (_, source) => {
    const error = await failure(read(source, { format }));
    expect(error).toMatchObject({ code: 'SYNTAX', line: 2 });
    expect(error.message).toContain('lone surrogate');
  });

  test('is refused exactly if it is not UTF-8, even in a comment', async () => {
    const anyByte = fc.constantFrom(
      0x41,
      0x80,
      0x8f,
      0x90,
      0x9f,
      0xa0,
      0xbf,
      0xc1,
      0xc2,
      0xe0,
      0xed,
      0xf0,
      0xf4,
      0xf5,
    );
    await fc.assert(
      fc.asyncProperty(
        fc.array(anyByte, { maxLength: 4 }),
        fc.integer({ min: 1, max: 40 }),
        async (tail, size) => {
          const bytes = Buffer.concat([BYTES, Buffer.from('\r\n#ø𝄞'), Buffer.from(tail)]);
          const reading = read(cut(bytes, [size]), { format, name: 'a.txt' });
          if (isUtf8(bytes)) expect(await reading).toHaveLength(1);
          else expect((await failure(reading)).message).toMatch(/^a\.txt:3: .*UTF-8/);
        },
      ),
      { seed: SEED, numRuns: 500 },
    );
  });

  test('that is one large string lets timers run, and can be aborted by one', async () => {
    const controller = new AbortController();
    let consumed = 0;
    const text = LINE.repeat(1_000_000);
    const onBytes = (bytes: number) => {
      if (consumed === 0) setTimeout(() => controller.abort());
      consumed = bytes;
    };
    const error = await failure(read(text, { format, onBytes, pacer: new Pacer(controller) }));
    expect(error.code).toBe('ABORTED');
    expect(consumed).toBeLessThan(text.length / 2);
  });
});

test.each([7, null, {}, [7], new ArrayBuffer(1)])('%o is refused as a source', async (source) => {
  expect((await failure(read(source as DocumentSource))).code).toBe('INVALID_ARGUMENT');
});

test('a base must be an absolute IRI', async () => {
  expect(await failure(read('', { base: 'films/' }))).toMatchObject({ code: 'INVALID_ARGUMENT' });
});

describe.each([
  ['plain', BYTES],
  ['gzip', gzipSync(LINE).subarray(0, 20)],
])('a %s stream', (_, start) => {
  test('that stalls does not outlast a timeout', async () => {
    const error = await failure(read(stalledAfter(start), { pacer: new Pacer({ timeoutMs: 20 }) }));
    expect(error.code).toBe('TIMEOUT');
  });

  test('that stalls is cancelled by a signal', async () => {
    const node = new PassThrough();
    node.write(start);
    const cancel = vi.fn(() => NEVER);
    const web = new ReadableStream<Uint8Array>({ start: (queue) => queue.enqueue(start), cancel });
    for (const source of [node, web]) {
      const controller = new AbortController();
      setTimeout(() => controller.abort(), 20);
      expect((await failure(read(source, { pacer: new Pacer(controller) }))).code).toBe('ABORTED');
      expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
    }
    expect(node.destroyed).toBe(true);
    expect(cancel).toHaveBeenCalledOnce();
  });

  test('that fails gives an error with the cause', async () => {
    const cause = new Error('connection reset');
    const error = await failure(read(failingAfter(start, cause), { name: 'a.nq' }));
    expect(error).toMatchObject({ code: 'IO', message: 'Could not read a.nq: connection reset', cause });
  });

  test('that fails with a QuadratError passes it on', async () => {
    const cause = new QuadratError('LIMIT', 'Too much.');
    expect(await failure(read(failingAfter(start, cause)))).toBe(cause);
  });
});

test('a source is pulled only as needed, and closed when the reader is left', async () => {
  const state = { pulled: 0, isClosed: false };
  function* endless() {
    try {
      for (; ; state.pulled++) yield LINE.repeat(1000);
    } finally {
      state.isClosed = true;
    }
  }
  for await (const _ of readDocument(endless(), { format: 'nquads', pacer: new Pacer() })) break;
  // The first chunk ends where the document proves long enough for the kernel.
  expect(state).toEqual({ pulled: 2, isClosed: true });
});

test('progress counts the bytes of the source, before decompression', async () => {
  const compressed = gzipSync(LINE.repeat(100));
  const reports: number[] = [];
  await read(cut(compressed, [50]), { onBytes: (bytes) => reports.push(bytes) });
  expect(reports).toEqual([50, compressed.length]);
});

describe.each(['zlib', 'DecompressionStream'])('gzip through %s', (engine) => {
  const compressed = gzipSync(LINE.repeat(20_000));

  beforeEach(() => {
    if (engine !== 'zlib') vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  });
  afterEach(() => void vi.restoreAllMocks());

  test('gives all of several members, or says that the platform cannot', async () => {
    const outcome = await readChunks(cut(Buffer.concat([compressed, compressed]), [100])).then(
      (chunks) => chunks.reduce((count, { quads }) => count + quads.length / 4, 0),
      (error) => error.message,
    );
    // Node 20's DecompressionStream reads on, against the standard.
    const allowed = engine === 'zlib' ? [40_000] : [40_000, expect.stringContaining('several members')];
    expect(allowed).toContainEqual(outcome);
  });

  test.each([2, 30, -9, -1])('is refused if it is cut at %i', async (end) => {
    const error = await failure(read(compressed.subarray(0, end), { name: 'a.nq.gz' }));
    expect(error.code).toBe('SYNTAX');
    expect(error.message).toMatch(/^a\.nq\.gz:\d+: The gzip data/);
  });

  test('is refused if its checksum is wrong', async () => {
    const damaged = Buffer.from(compressed);
    damaged[damaged.length - 6] ^= 1;
    expect((await failure(read(damaged))).message).toContain('gzip data is damaged');
  });

  test('reports a syntax error without waiting for a stalled source', async () => {
    expect((await failure(read(stalledAfter(gzipSync(`${LINE}?\n`))))).line).toBe(2);
  });
});

test('gzip may be padded with zeros, but nothing after it is dropped', async () => {
  const [member, zeros] = [gzipSync(LINE), new Uint8Array(40)];
  for (const size of [1, 7, member.length, 1000]) {
    expect(await read(cut(Buffer.concat([member, zeros]), [size]))).toHaveLength(1);
    for (const tail of [[BYTES], [zeros, member]]) {
      const error = await failure(read(cut(Buffer.concat([member, ...tail]), [size])));
      expect(error.message).toContain('gzip data is damaged');
    }
  }
});
