/** The kernel that reads the usual lines of a long document. What it leaves is for a `StatementParser`. */
import { type Constant, startKernel } from '../../kernels.ts';
import { ByteWriter } from '../../value/byte-buffer.ts';
import type { QuadChunk } from '../../value/chunk.ts';
import { encodeValue } from '../../value/encoding.ts';
import { DATATYPE } from '../../value/xsd/datatypes.ts';
import type { LineContext } from '../reader.ts';
import type { QuickParser } from './scanner.ts';
import { TermTable } from './terms.ts';

type ConstantName =
  | `${'ROOT' | 'FOLDER' | 'BLANK' | 'GRAPH'}_HEAD`
  | `${'INPUT' | 'TOKEN' | 'HEAD' | 'SUFFIX'}_BYTES`
  | 'INPUT'
  | 'VALUES'
  | 'OFFSETS'
  | 'QUADS'
  | 'ASK_EACH'
  | 'INTEGER';

/** `kernels/nquads.ts` explains each. */
interface Kernel extends Record<ConstantName, Constant> {
  readonly memory: WebAssembly.Memory;
  startDocument(seedHigh: number, seedLow: number, hasGraphs: boolean): void;
  startChunk(): void;
  scan(start: number, end: number, isAfterCr: boolean): number;
  isFull(): number;
  valueCount(): number;
  quadCount(): number;
  lineCount(): number;
}

/** An instance, and the parser whose questions it asks. */
interface Instance {
  readonly kernel: Kernel;
  readonly user: { parser?: KernelParser | undefined };
}

const NO_BYTES: Uint8Array = new Uint8Array();

/** Each instance reserves much address space until it is collected, so the files of a folder share one. */
let spare: Instance | undefined;

class KernelParser implements QuickParser {
  readonly #instance: Instance;
  readonly #kernel: Kernel;
  readonly #memory: Uint8Array;
  readonly #terms: TermTable;
  readonly #scratch = new ByteWriter();
  readonly #spares: ArrayBuffer[] = [];
  readonly #tokenBytes: number;
  #input = NO_BYTES;

  constructor(instance: Instance, context: LineContext) {
    const { kernel } = instance;
    this.#instance = instance;
    this.#kernel = kernel;
    this.#memory = new Uint8Array(kernel.memory.buffer);
    this.#terms = new TermTable(context);
    this.#tokenBytes = kernel.TOKEN_BYTES.value;
    const { rootHead, folderHead, blankHead } = this.#terms.resources;
    this.#setHead(kernel.ROOT_HEAD, rootHead);
    this.#setHead(kernel.FOLDER_HEAD, folderHead);
    this.#setHead(kernel.BLANK_HEAD, blankHead);
    this.#setHead(kernel.GRAPH_HEAD, context.graph && encodeValue(context.graph));
    kernel.startDocument(Math.random() * 2 ** 32, Math.random() * 2 ** 32, context.format.holdsGraphs);
    instance.user.parser = this;
  }

  get isEmpty(): boolean {
    return this.#kernel.quadCount() === 0;
  }

  get isFull(): boolean {
    return this.#kernel.isFull() !== 0;
  }

  scan(bytes: Uint8Array, start: number, end: number, isAfterCr: boolean): { end: number; lines: number } {
    const kernel = this.#kernel;
    if (bytes.length > kernel.INPUT_BYTES.value) return { end: start, lines: 0 };
    if (bytes !== this.#input) this.#memory.set(bytes, kernel.INPUT.value);
    this.#input = bytes;
    return { end: kernel.scan(start, end, isAfterCr), lines: kernel.lineCount() };
  }

  take(): QuadChunk {
    const kernel = this.#kernel;
    const [count, length] = [kernel.valueCount(), 4 * kernel.quadCount()];
    const wordsAt = ({ value }: Constant, words: number): Uint32Array =>
      new Uint32Array(kernel.memory.buffer, value, words);
    const ends = wordsAt(kernel.OFFSETS, count + 1);
    const size = 4 * (length + count + 1) + ends[count];
    const used = this.#spares.pop();
    const buffer = used && used.byteLength >= size ? used : new ArrayBuffer(Math.ceil(size * 1.25));
    const quads = new Uint32Array(buffer, 0, length);
    const offsets = new Uint32Array(buffer, quads.byteLength, count + 1);
    const bytes = new Uint8Array(buffer, quads.byteLength + offsets.byteLength, ends[count]);
    quads.set(wordsAt(kernel.QUADS, length));
    offsets.set(ends);
    bytes.set(this.#memory.subarray(kernel.VALUES.value, kernel.VALUES.value + bytes.length));
    kernel.startChunk();
    return { values: { count, bytes, offsets }, quads, recycle: () => void this.#spares.push(buffer) };
  }

  close(): void {
    this.#instance.user.parser = undefined;
    spare = this.#instance;
  }

  /** A fault is left for the plain parser to find again, and to word. */
  encodeToken(start: number, quote: number, end: number, target: number): number {
    const scratch = this.#scratch;
    scratch.length = 0;
    try {
      this.#terms.encode(scratch, this.#input, start, quote, end);
    } catch {
      return -1;
    }
    const { bytes, length } = scratch;
    if (length > this.#tokenBytes) return -1;
    for (let at = 0; at < length; at++) this.#memory[target + at] = bytes[at];
    return length;
  }

  encodeSuffix(start: number, end: number, target: number): number {
    const { ASK_EACH, INTEGER, SUFFIX_BYTES } = this.#kernel;
    try {
      const { head, nativeType } = this.#terms.literals.suffix(this.#input, start, end);
      if (nativeType === DATATYPE.integer) return INTEGER.value;
      if (nativeType !== undefined || head.length > SUFFIX_BYTES.value) return ASK_EACH.value;
      this.#memory.set(head, target);
      return head.length;
    } catch {
      return ASK_EACH.value;
    }
  }

  #setHead({ value: place }: Constant, head: Uint8Array | undefined): void {
    const fits = head !== undefined && head.length <= this.#kernel.HEAD_BYTES.value;
    new DataView(this.#memory.buffer).setInt32(place, fits ? head.length : -1, true);
    if (fits) this.#memory.set(head, place + 16);
  }
}

async function newInstance(): Promise<Instance | undefined> {
  const user: Instance['user'] = {};
  const kernel = await startKernel<Kernel>('nquads', {
    encodeToken: (start: number, quote: number, end: number, target: number) =>
      user.parser?.encodeToken(start, quote, end, target),
    encodeSuffix: (start: number, end: number, target: number) =>
      user.parser?.encodeSuffix(start, end, target),
  });
  return kernel && { kernel, user };
}

/** `undefined` where there is no WebAssembly, or the graph's name is too long for the kernel. */
export async function kernelParser(context: LineContext): Promise<QuickParser | undefined> {
  const used = spare;
  spare = undefined;
  const instance = used ?? (await newInstance());
  if (!instance || (context.graph && encodeValue(context.graph).length > instance.kernel.HEAD_BYTES.value))
    return undefined;
  return new KernelParser(instance, context);
}
