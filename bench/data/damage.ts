import { createReadStream, createWriteStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';

export const LINES_PER_FAULT = 1000;

/** Each makes any line of N-Quads invalid. A character stands for a byte. */
const FAULTS: readonly ((line: string) => string)[] = [
  (line) => line.slice(0, line.length / 2),
  (line) => line.replace(/\s*\.$/, ''),
  (line) => line.replace('<', '<a space'),
  (line) => line.replace('>', ''),
  (line) => line.replace(/<[^>]*>/, '<relative>'),
  (line) => line.replace('>', '\xff\xfe>'),
  (line) => line.replace(/^\S+/, '"a literal as subject"'),
  (line) => line.replace(/^(\S+ \S+) .*/, '$1 "never closed .'),
  (line) => line.replace(/^(\S+ \S+) .*/, '$1 "a bad \\q escape" .'),
  (line) => line.replace(/^(\S+ \S+) .*/, '$1 "a bad tag"@ .'),
  (line) => line.replace(/\.$/, '<urn:too> <urn:many> .'),
  () => '\x00\x01 502 Bad Gateway',
];

export const KINDS_OF_FAULT = FAULTS.length;

/** Copies a file, and puts what `replace` gives in the place of every thousandth line. */
async function rewrite(
  source: string,
  target: string,
  replace: (line: string, number: number) => string,
): Promise<void> {
  async function* blocks(): AsyncIterable<Buffer> {
    let block = '';
    let number = 0;
    for await (const line of createInterface(createReadStream(source, 'latin1'))) {
      if (++number % LINES_PER_FAULT !== 0) block += `${line}\n`;
      else {
        yield Buffer.from(block + replace(line, number), 'latin1');
        block = '';
      }
    }
    yield Buffer.from(block, 'latin1');
  }
  await pipeline(blocks(), createWriteStream(target, { flush: true }));
}

/** Writes a copy with some lines broken, and one without those lines. Gives their numbers, counted from 1. */
export async function writeDamaged(source: string, damaged: string, clean: string): Promise<number[]> {
  const broken: number[] = [];
  await rewrite(source, damaged, (line, number) => {
    const fault = FAULTS[broken.length % FAULTS.length];
    broken.push(number);
    return `${fault(line)}\n`;
  });
  await rewrite(source, clean, () => '');
  return broken;
}
