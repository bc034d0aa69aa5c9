import { describe, expect, onTestFinished, test } from 'vitest';
import type { Backend, Change } from '../../src/backend/backend.ts';
import { type Place, writeTo } from './places.ts';

const bytes = (...list: number[]): Uint8Array => Uint8Array.from(list);
const put = (key: Uint8Array, value = key): Change => ({ key, value });
const remove = (key: Uint8Array): Change => ({ key, value: undefined });

/** The contract of `Backend`. */
export function backendSuite(name: string, newPlace: () => Place): void {
  async function opened(place = newPlace()): Promise<Backend> {
    const backend = await place();
    onTestFinished(() => backend.close());
    return backend;
  }

  describe(`a backend ${name}`, () => {
    test('starts empty', async () => {
      const backend = await opened();
      expect(await backend.list(bytes(0), bytes(255))).toEqual([]);
      expect(await backend.read([bytes(1)])).toEqual([undefined]);
      expect(await backend.read([])).toEqual([]);
    });

    test('reads plain arrays in the order of the keys, and tells an empty value from none', async () => {
      const backend = await opened();
      await writeTo(backend, [put(bytes(1), bytes(0, 255)), put(bytes(2), bytes())]);
      const values = await backend.read([bytes(2), bytes(3), bytes(1), bytes(1)]);
      expect(values).toStrictEqual([bytes(), undefined, bytes(0, 255), bytes(0, 255)]);
    });

    test('keeps apart keys that are not valid text', async () => {
      const backend = await opened();
      const keys = [bytes(0xed, 0xa0, 0x80), bytes(0xed, 0xa0, 0x81), bytes(0xef, 0xbf, 0xbd), bytes(0x80)];
      await writeTo(
        backend,
        keys.map((key) => put(key)),
      );
      expect(await backend.read(keys)).toEqual(keys);
    });

    test('lists a half-open range in bytewise order, up to a limit', async () => {
      const backend = await opened();
      const keys = [bytes(1), bytes(1, 0), bytes(1, 127), bytes(1, 128), bytes(1, 255), bytes(2), bytes(200)];
      await writeTo(
        backend,
        keys.toReversed().map((key) => put(key)),
      );
      expect(await backend.list(bytes(0), bytes(255))).toStrictEqual(keys);
      expect(await backend.list(bytes(1, 0), bytes(2))).toEqual(keys.slice(1, 5));
      expect(await backend.list(bytes(1, 0), bytes(2), 2)).toEqual(keys.slice(1, 3));
      expect(await backend.list(bytes(2), bytes(2))).toEqual([]);
    });

    test('applies the changes of one write in order', async () => {
      const backend = await opened();
      const [a, b, c] = [bytes(1), bytes(2), bytes(3)];
      await writeTo(backend, [put(a), remove(a), remove(b), put(b), put(c, a), put(c, b), remove(bytes(4))]);
      expect(await backend.read([a, b, c])).toEqual([undefined, b, b]);
    });

    test('keeps small and large values across compaction and a reopen', async () => {
      const place = newPlace();
      const large = new Uint8Array(1_000_000).map((_, at) => at % 251);
      const first = await place();
      await writeTo(first, [put(bytes(1), large), put(bytes(2)), put(bytes(3))]);
      await writeTo(first, [remove(bytes(2))]);
      await first.compact();
      await first.close();
      const [stored, ...rest] = await (await opened(place)).read([bytes(1), bytes(2), bytes(3)]);
      expect(Buffer.compare(stored as Uint8Array, large)).toBe(0);
      expect(rest).toEqual([undefined, bytes(3)]);
    });
  });
}
