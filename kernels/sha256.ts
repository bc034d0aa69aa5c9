/**
 * AssemblyScript. SHA-256 of many short messages, four at a time, one in each lane of a vector. Its plain twin
 * is `src/value/sha256.ts`.
 */
export const MAX_MESSAGES: u32 = 4096;
export const MAX_BYTES: u32 = 256 * 1024;

/** The caller fills in the 8 initial words and the 64 of the rounds, the messages, and where each starts and ends. */
export const CONSTANTS: usize = memory.data(72 * 4, 16);
export const BYTES: usize = memory.data(MAX_BYTES + 64, 16);
export const BOUNDS: usize = memory.data(MAX_MESSAGES * 8, 16);
export const HASHES: usize = memory.data(MAX_MESSAGES * 32, 16);

const STATE: usize = memory.data(8 * 16, 16);
const SCHEDULE: usize = memory.data(64 * 16, 16);
const BLOCKS: usize = memory.data(4 * 64, 16);
/** For each lane: the number of its message or -1, and the place of its next block. */
const LANES: usize = memory.data(4 * 8, 16);

function rotate(x: v128, bits: i32): v128 {
  return v128.or(i32x4.shr_u(x, bits), i32x4.shl(x, 32 - bits));
}

function xor(a: v128, b: v128, c: v128): v128 {
  return v128.xor(v128.xor(a, b), c);
}

function swapBytes(x: v128): v128 {
  return i8x16.shuffle(x, x, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

/** Turns the block of each lane into the first 16 vectors of the schedule. */
function transposeBlocks(): void {
  for (let at: usize = 0; at < 64; at += 16) {
    const a = v128.load(BLOCKS + at);
    const b = v128.load(BLOCKS + at, 64);
    const c = v128.load(BLOCKS + at, 128);
    const d = v128.load(BLOCKS + at, 192);
    const abLow = i32x4.shuffle(a, b, 0, 4, 1, 5);
    const abHigh = i32x4.shuffle(a, b, 2, 6, 3, 7);
    const cdLow = i32x4.shuffle(c, d, 0, 4, 1, 5);
    const cdHigh = i32x4.shuffle(c, d, 2, 6, 3, 7);
    v128.store(SCHEDULE + at * 4, swapBytes(i64x2.shuffle(abLow, cdLow, 0, 2)));
    v128.store(SCHEDULE + at * 4, swapBytes(i64x2.shuffle(abLow, cdLow, 1, 3)), 16);
    v128.store(SCHEDULE + at * 4, swapBytes(i64x2.shuffle(abHigh, cdHigh, 0, 2)), 32);
    v128.store(SCHEDULE + at * 4, swapBytes(i64x2.shuffle(abHigh, cdHigh, 1, 3)), 48);
  }
}

function addToState(word: usize, x: v128): void {
  v128.store(STATE + word * 16, i32x4.add(v128.load(STATE + word * 16), x));
}

function compress(): void {
  for (let at = SCHEDULE; at < SCHEDULE + 48 * 16; at += 16) {
    const x = v128.load(at, 16);
    const y = v128.load(at, 14 * 16);
    const sigma0 = xor(rotate(x, 7), rotate(x, 18), i32x4.shr_u(x, 3));
    const sigma1 = xor(rotate(y, 17), rotate(y, 19), i32x4.shr_u(y, 10));
    v128.store(
      at,
      i32x4.add(i32x4.add(v128.load(at), sigma0), i32x4.add(v128.load(at, 9 * 16), sigma1)),
      16 * 16,
    );
  }
  let a = v128.load(STATE);
  let b = v128.load(STATE, 16);
  let c = v128.load(STATE, 32);
  let d = v128.load(STATE, 48);
  let e = v128.load(STATE, 64);
  let f = v128.load(STATE, 80);
  let g = v128.load(STATE, 96);
  let h = v128.load(STATE, 112);
  for (let round: usize = 0; round < 64; round++) {
    const input = i32x4.add(v128.load32_splat(CONSTANTS + round * 4, 32), v128.load(SCHEDULE + round * 16));
    const mixed = i32x4.add(xor(rotate(e, 6), rotate(e, 11), rotate(e, 25)), v128.bitselect(f, g, e));
    const first = i32x4.add(i32x4.add(h, input), mixed);
    const second = i32x4.add(
      xor(rotate(a, 2), rotate(a, 13), rotate(a, 22)),
      v128.bitselect(c, a, v128.xor(a, b)),
    );
    h = g;
    g = f;
    f = e;
    e = i32x4.add(d, first);
    d = c;
    c = b;
    b = a;
    a = i32x4.add(first, second);
  }
  addToState(0, a);
  addToState(1, b);
  addToState(2, c);
  addToState(3, d);
  addToState(4, e);
  addToState(5, f);
  addToState(6, g);
  addToState(7, h);
}

/** Writes the 64 bytes from `at` of a padded message, and gives whether they are its last. */
function fillBlock(block: usize, start: i32, at: i32, end: i32): bool {
  const left = end - at;
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let offset = 0; offset < 64; offset += 16) {
    const bound = i8x16.splat(<i8>max(min(left - offset, 16), -1));
    const bytes = v128.and(v128.load(BYTES + min(at + offset, end)), i8x16.lt_s(places, bound));
    v128.store(block + offset, v128.or(bytes, v128.and(i8x16.eq(places, bound), i8x16.splat(-128))));
  }
  if (left < 56) store<u32>(block, bswap<u32>((end - start) << 3), 60);
  return left < 56;
}

function begin(lane: usize, message: i32): void {
  store<i32>(LANES + lane * 8, message);
  if (message < 0) return;
  store<i32>(LANES + lane * 8, load<i32>(BOUNDS + message * 8), 4);
  for (let word: usize = 0; word < 8; word++)
    store<u32>(STATE + word * 16 + lane * 4, load<u32>(CONSTANTS + word * 4));
}

/** Writes the hash of each message to `HASHES`, as eight words. */
export function hashAll(count: i32): void {
  let next = 0;
  for (let lane: usize = 0; lane < 4; lane++) begin(lane, next < count ? next++ : -1);
  for (let left = count; left > 0; ) {
    let ending = 0;
    for (let lane: usize = 0; lane < 4; lane++) {
      const message = load<i32>(LANES + lane * 8);
      if (message < 0) continue;
      const at = load<i32>(LANES + lane * 8, 4);
      if (
        fillBlock(BLOCKS + lane * 64, load<i32>(BOUNDS + message * 8), at, load<i32>(BOUNDS + message * 8, 4))
      )
        ending |= 1 << (<i32>lane);
      store<i32>(LANES + lane * 8, at + 64, 4);
    }
    transposeBlocks();
    compress();
    for (; ending !== 0; ending &= ending - 1, left--) {
      const lane = <usize>ctz(ending);
      const hash = HASHES + load<i32>(LANES + lane * 8) * 32;
      for (let word: usize = 0; word < 8; word++)
        store<u32>(hash + word * 4, load<u32>(STATE + word * 16 + lane * 4));
      begin(lane, next < count ? next++ : -1);
    }
  }
}
