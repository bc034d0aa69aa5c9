/**
 * AssemblyScript. The three passes of a search for the nearest vectors. Its plain twin is
 * `src/search/vectors/plain-kernel.ts`, and `src/search/vectors/kernel.ts` has the contract of both.
 */
export const ARENA_BYTES: u32 = 1024 * 1024;
export const ARENA: usize = memory.data(ARENA_BYTES, 16);

/** What a row of signs, and one of details, has before its bits. */
const HEAD_BYTES: usize = 16;
const DETAIL_HEAD_BYTES: usize = 12;

const ROUNDING: f64 = 1e-6;

function parameter(parameters: usize, index: usize): f64 {
  return load<f64>(parameters + 8 * index);
}

function sumOfLanes(lanes: v128): i32 {
  const halves = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

function sumOfPair(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** For two rows, the sum of the query's weights where their signs differ. Bits are counted quicker in 64-bit words than in vectors. */
function disagreements(query: usize, row: usize, other: usize, planeBytes: usize): v128 {
  let sum: u64 = 0;
  let otherSum: u64 = 0;
  let at: usize = 0;
  do {
    const own = query + 2 * at;
    const lowSigns = load<u64>(own);
    const highSigns = load<u64>(own, 8);
    const lowLarge = load<u64>(own, 16);
    const highLarge = load<u64>(own, 24);
    let low = load<u64>(row + at, HEAD_BYTES) ^ lowSigns;
    let high = load<u64>(row + at, HEAD_BYTES + 8) ^ highSigns;
    sum += popcnt(low) + popcnt(high) + 2 * (popcnt(low & lowLarge) + popcnt(high & highLarge));
    low = load<u64>(other + at, HEAD_BYTES) ^ lowSigns;
    high = load<u64>(other + at, HEAD_BYTES + 8) ^ highSigns;
    otherSum += popcnt(low) + popcnt(high) + 2 * (popcnt(low & lowLarge) + popcnt(high & highLarge));
    at += 16;
  } while (at < planeBytes);
  return f64x2.convert_low_i32x4_s(i64x2.splat(sum | (otherSum << 32)));
}

/** It takes two rows at a time, and so may read and write one past the last. */
export function guessBySigns(
  parameters: usize,
  query: usize,
  rows: usize,
  count: usize,
  planeBytes: usize,
  merits: usize,
): void {
  const gain = f64x2.splat(parameter(parameters, 0));
  const cost = f64x2.splat(parameter(parameters, 1));
  const offset = f64x2.splat(parameter(parameters, 2));
  const unit = f64x2.splat(parameter(parameters, 3));
  const total = f64x2.splat(parameter(parameters, 4));
  const margin = f64x2.splat(parameter(parameters, 5));
  const narrowing = f64x2.splat(parameter(parameters, 6));
  const lift = f64x2.splat(parameter(parameters, 11));
  const infinite = f64x2.splat(Infinity);
  const rowBytes = HEAD_BYTES + planeBytes;
  for (let at: usize = 0, row = rows; at < count; at += 2, row += 2 * rowBytes) {
    const sums = disagreements(query, row, row + rowBytes, planeBytes);
    const near = v128.load(row);
    const far = v128.load(row + rowBytes);
    const across = f64x2.promote_low_f32x4(f32x4.shuffle(near, far, 1, 5, 1, 5));
    const factor = f64x2.promote_low_f32x4(f32x4.shuffle(near, far, 2, 6, 2, 6));
    const along = f64x2.promote_low_f32x4(f32x4.shuffle(near, far, 3, 7, 3, 7));
    const estimate = f64x2.mul(f64x2.mul(factor, unit), f64x2.sub(total, f64x2.add(sums, sums)));
    const cosine = f64x2.sub(
      f64x2.add(estimate, margin),
      f64x2.mul(f64x2.mul(narrowing, estimate), estimate),
    );
    const ofAcross = f64x2.mul(across, f64x2.sub(f64x2.mul(gain, cosine), f64x2.mul(cost, across)));
    const ofAlong = f64x2.mul(along, f64x2.sub(lift, f64x2.mul(cost, along)));
    const merit = f64x2.sub(f64x2.add(ofAcross, ofAlong), offset);
    v128.store(merits + 8 * at, v128.bitselect(infinite, merit, f64x2.eq(across, infinite)));
  }
}

/** The products of four codes in each 16-bit lane with their numbers of the query. */
function productsOf(codes: v128, query: usize): v128 {
  const nibble = i16x8.splat(15);
  const first = i32x4.dot_i16x8_s(v128.and(codes, nibble), v128.load(query));
  const second = i32x4.dot_i16x8_s(v128.and(i16x8.shr_u(codes, 4), nibble), v128.load(query, 16));
  const third = i32x4.dot_i16x8_s(v128.and(i16x8.shr_u(codes, 8), nibble), v128.load(query, 32));
  const fourth = i32x4.dot_i16x8_s(i16x8.shr_u(codes, 12), v128.load(query, 48));
  return i32x4.add(i32x4.add(first, second), i32x4.add(third, fourth));
}

/** The greatest cosine that can have an estimate, if the code is so far from the direction. */
function greatestCosine(estimate: f64, error: f64): f64 {
  if (estimate >= 1) return 1;
  const spread = 1 + error * error;
  return (estimate + error * sqrt(max(spread - estimate * estimate, 0))) / spread;
}

export function boundByCodes(
  parameters: usize,
  query: usize,
  signs: usize,
  details: usize,
  count: usize,
  planeBytes: usize,
  bounds: usize,
): void {
  const gain = parameter(parameters, 0);
  const cost = parameter(parameters, 1);
  const offset = parameter(parameters, 2);
  const step = parameter(parameters, 7);
  const middle = parameter(parameters, 8);
  const rounding = parameter(parameters, 9);
  const doubt = parameter(parameters, 10);
  const lift = parameter(parameters, 11);
  const drift = parameter(parameters, 12);
  const odd = i8x16.splat(<i8>0xaa);
  const high = i8x16.splat(<i8>0xcc);
  for (let at: usize = 0; at < count; at++) {
    const row = signs + at * (HEAD_BYTES + planeBytes);
    const detail = details + at * (DETAIL_HEAD_BYTES + 3 * planeBytes);
    let sums = i32x4.splat(0);
    for (let place: usize = 0; place < planeBytes; place += 16) {
      const eights = v128.load(row + place, HEAD_BYTES);
      const fours = v128.load(detail + place, DETAIL_HEAD_BYTES);
      const twos = v128.load(detail + planeBytes + place, DETAIL_HEAD_BYTES);
      const ones = v128.load(detail + 2 * planeBytes + place, DETAIL_HEAD_BYTES);
      // Each 4 by 4 bits are transposed, so that a number's four bits lie side by side.
      const evenTop = v128.bitselect(i16x8.shl(eights, 1), fours, odd);
      const oddTop = v128.bitselect(eights, i16x8.shr_u(fours, 1), odd);
      const evenBottom = v128.bitselect(i16x8.shl(twos, 1), ones, odd);
      const oddBottom = v128.bitselect(twos, i16x8.shr_u(ones, 1), odd);
      const numbers = query + 16 * place;
      sums = i32x4.add(sums, productsOf(v128.bitselect(i16x8.shl(evenTop, 2), evenBottom, high), numbers));
      sums = i32x4.add(sums, productsOf(v128.bitselect(i16x8.shl(oddTop, 2), oddBottom, high), numbers + 64));
      sums = i32x4.add(
        sums,
        productsOf(v128.bitselect(evenTop, i16x8.shr_u(evenBottom, 2), high), numbers + 128),
      );
      sums = i32x4.add(
        sums,
        productsOf(v128.bitselect(oddTop, i16x8.shr_u(oddBottom, 2), high), numbers + 192),
      );
    }
    const estimate = <f64>load<f32>(detail, 4) * step * (<f64>sumOfLanes(sums) - middle);
    const error = <f64>load<f32>(detail, 8);
    const slack = rounding * (1 + error);
    const across = <f64>load<f32>(row, 4);
    const along = <f64>load<f32>(row, 12);
    const least = min(-greatestCosine(slack - estimate, error * min(2 * doubt, 1)), 1) - slack;
    const most = greatestCosine(slack + estimate, error * doubt) + slack;
    const spent = cost * (across * across + along * along) + offset;
    const rest = lift * along - spent;
    const rounded = drift * (across + abs(along)) + ROUNDING * spent;
    const isHeld = across !== Infinity;
    store<f64>(bounds + 16 * at, isHeld ? gain * across * least + rest - rounded : -Infinity);
    store<f64>(bounds + 16 * at, isHeld ? gain * across * most + rest + rounded : Infinity, 8);
  }
}

function twoFloats(floats: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(floats));
}

export function multiply(query: usize, floats: usize, length: usize, sums: usize): void {
  let products = f64x2.splat(0);
  let farProducts = products;
  let squares = products;
  let farSquares = products;
  for (let at: usize = 0; at < length; at += 4) {
    const near = twoFloats(floats + 4 * at);
    const far = twoFloats(floats + 4 * at + 8);
    products = f64x2.add(products, f64x2.mul(near, v128.load(query + 8 * at)));
    farProducts = f64x2.add(farProducts, f64x2.mul(far, v128.load(query + 8 * at, 16)));
    squares = f64x2.add(squares, f64x2.mul(near, near));
    farSquares = f64x2.add(farSquares, f64x2.mul(far, far));
  }
  store<f64>(sums, sumOfPair(f64x2.add(products, farProducts)));
  store<f64>(sums, sumOfPair(f64x2.add(squares, farSquares)), 8);
}

export function squaredDistance(query: usize, floats: usize, length: usize): f64 {
  let squares = f64x2.splat(0);
  let farSquares = squares;
  for (let at: usize = 0; at < length; at += 4) {
    const near = f64x2.sub(twoFloats(floats + 4 * at), v128.load(query + 8 * at));
    const far = f64x2.sub(twoFloats(floats + 4 * at + 8), v128.load(query + 8 * at, 16));
    squares = f64x2.add(squares, f64x2.mul(near, near));
    farSquares = f64x2.add(farSquares, f64x2.mul(far, far));
  }
  return sumOfPair(f64x2.add(squares, farSquares));
}
