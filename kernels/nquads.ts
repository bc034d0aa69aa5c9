/**
 * AssemblyScript. Reads the usual lines of N-Quads into a chunk: distinct encoded values, and quads that refer to
 * them. It asks its caller to encode an unusual term, and stops before any line that it is not sure of, so it
 * refuses nothing itself. Its plain twin is `src/format/nquads/statement.ts`.
 */

/** Writes the encoding of a token of the input, and gives its length, or -1 if it is invalid or too long. */
declare function encodeToken(start: usize, quote: usize, end: usize, target: usize): i32;
/** Writes what precedes the text of the literals with a tag or datatype, and gives its length or a code below. */
declare function encodeSuffix(start: usize, end: usize, target: usize): i32;

export const ASK_EACH: i32 = -1;
export const INTEGER: i32 = -2;

export const INPUT_BYTES: u32 = 256 * 1024;
export const TOKEN_BYTES: u32 = 2 * INPUT_BYTES;
export const HEAD_BYTES: u32 = 4096;
export const SUFFIX_BYTES: u32 = 112;
const FULL_QUADS: u32 = 16_384;
const FULL_BYTES: u32 = 4 * 1024 * 1024;
const SLOT_COUNT: u32 = 8 * FULL_QUADS;
const SUFFIX_COUNT: u32 = 512;

/** Each is a length, which is -1 if there is none, and from byte 16 on the start of an encoding. */
export const ROOT_HEAD: usize = memory.data(HEAD_BYTES + 32, 16);
export const FOLDER_HEAD: usize = memory.data(HEAD_BYTES + 32, 16);
export const BLANK_HEAD: usize = memory.data(HEAD_BYTES + 32, 16);
export const GRAPH_HEAD: usize = memory.data(HEAD_BYTES + 32, 16);

export const INPUT: usize = memory.data(INPUT_BYTES + 32, 16);
export const VALUES: usize = memory.data(FULL_BYTES + 4 * TOKEN_BYTES + 32, 16);
export const OFFSETS: usize = memory.data((4 * FULL_QUADS + 8) * 4, 16);
export const QUADS: usize = memory.data(FULL_QUADS * 16, 16);
/** Open addressing. The low 17 bits of a slot are a reference, and the rest are those of the value's hash. */
const SLOTS: usize = memory.data(SLOT_COUNT * 4, 16);
/** Each has 256 bytes: the length of a spelling and of its head, then from bytes 16 and 128 on the two. */
const SUFFIXES: usize = memory.data(SUFFIX_COUNT * 256 + 16, 16);

const TYPE_IRI: u8 = 1;
const TYPE_STRING: u8 = 3;
const TYPE_INT: u8 = 6;
const LF = 0x0a;
const CR = 0x0d;
const QUOTE = 0x22;
const HASH = 0x23;
const MINUS = 0x2d;
const DOT = 0x2e;
const SLASH = 0x2f;
const ZERO = 0x30;
const COLON = 0x3a;
const LESS = 0x3c;
const GREATER = 0x3e;
const QUESTION = 0x3f;
const AT = 0x40;
const BACKSLASH = 0x5c;
const CARET = 0x5e;
const UNDERSCORE = 0x5f;
/** No reference is 0 but that of the default graph. */
const UNSURE: u32 = 0;

let seed: u64 = 0;
let takesGraphs = false;
let values: u32 = 0;
let quads: u32 = 0;
let lines: u32 = 0;
let implicitGraph: u32 = 0;
/** Where the last term ended. */
let position: usize = 0;

export function valueCount(): u32 {
  return values;
}

export function quadCount(): u32 {
  return quads;
}

/** Those of the last `scan`. */
export function lineCount(): u32 {
  return lines;
}

export function isFull(): bool {
  return quads >= FULL_QUADS || values > 4 * FULL_QUADS - 4 || tail() - VALUES >= FULL_BYTES;
}

export function startChunk(): void {
  if (values > 0) memory.fill(SLOTS, 0, SLOT_COUNT * 4);
  values = quads = implicitGraph = 0;
}

/** The seed is random, so that no file can be written to collide in the table. */
export function startDocument(seedHigh: u32, seedLow: u32, hasGraphs: bool): void {
  seed = ((<u64>seedHigh) << 32) | seedLow | 1;
  takesGraphs = hasGraphs;
  for (let at: u32 = 0; at < SUFFIX_COUNT; at++) store<u32>(SUFFIXES + at * 256, 0);
  startChunk();
}

function byteAt(at: usize): i32 {
  return load<u8>(at);
}

/** Where the next value is written. */
function tail(): usize {
  return VALUES + load<u32>(OFFSETS + values * 4);
}

/** It may write up to 15 bytes too many. Gives the end of the copy. */
function copy(target: usize, source: usize, length: usize): usize {
  for (let at: usize = 0; at < length; at += 16) v128.store(target + at, v128.load(source + at));
  return target + length;
}

function copyHead(target: usize, head: usize): usize {
  return copy(target, head + 16, load<u32>(head));
}

function isSame(a: usize, b: usize, length: usize): bool {
  for (let at: usize = 0; at < length; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at)));
    if (differing !== 0) return at + ctz(differing) >= length;
  }
  return true;
}

function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * seed;
  return (product ^ (product >> 32)) * 0x9e3779b1;
}

function hashOf(start: usize, end: usize): u32 {
  let hash = seed + (end - start);
  let at = start;
  for (; at + 8 <= end; at += 8) hash = mix(hash, load<u64>(at));
  return <u32>(mix(mix(hash, load<u64>(at) & (((<u64>1) << (8 * (end - at))) - 1)), 0) >> 24);
}

/** The reference of the value that has been written from the tail up to `end`. */
function intern(end: usize): u32 {
  const start = tail();
  const hash = hashOf(start, end);
  const mask = SLOT_COUNT - 1;
  let slot = hash & mask;
  for (let held = load<u32>(SLOTS + slot * 4); held !== 0; held = load<u32>(SLOTS + slot * 4)) {
    if ((held ^ hash) <= mask) {
      const known = load<u32>(OFFSETS + (held & mask) * 4 - 4);
      const length = load<u32>(OFFSETS + (held & mask) * 4) - known;
      if (length === end - start && isSame(VALUES + known, start, length)) return held & mask;
    }
    slot = (slot + 1) & mask;
  }
  store<u32>(OFFSETS + ++values * 4, end - VALUES);
  store<u32>(SLOTS + slot * 4, (hash & ~mask) | values);
  return values;
}

function ask(start: usize, quote: usize, end: usize): u32 {
  const length = encodeToken(start - INPUT, quote - INPUT, end - INPUT, tail());
  return length < 0 ? UNSURE : intern(tail() + length);
}

function equals(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, i8x16.splat(<i8>byte));
}

/** The next of two bytes, or the end of the line. */
function find(start: usize, first: i32, second: i32): usize {
  let at = start;
  let found = 0;
  for (; found === 0; at += 16) {
    const bytes = v128.load(at);
    const breaks = v128.or(equals(bytes, LF), equals(bytes, CR));
    found = i8x16.bitmask(v128.or(breaks, v128.or(equals(bytes, first), equals(bytes, second))));
  }
  return at - 16 + ctz(found);
}

/** The next byte that an IRI may not hold as it stands: a space or below, or one of <>"{}|^`\. */
function endOfPlainIri(start: usize): usize {
  // Each bit stands for one high half of a byte, and is set for the low halves that are forbidden with it.
  const byHigh = i8x16(1, 1, 2, 4, 0, 8, 16, 32, 0, 0, 0, 0, 0, 0, 0, 0);
  const byLow = i8x16(19, 1, 3, 1, 1, 1, 1, 1, 1, 1, 1, 33, 45, 33, 13, 1);
  let at = start;
  let found = 0;
  for (; found === 0; at += 16) {
    const bytes = v128.load(at);
    const low = i8x16.swizzle(byLow, v128.and(bytes, i8x16.splat(15)));
    const high = i8x16.swizzle(byHigh, i8x16.shr_u(bytes, 4));
    found = i8x16.bitmask(equals(v128.and(low, high), 0)) ^ 0xffff;
  }
  return at - 16 + ctz(found);
}

function isLetter(byte: i32): bool {
  return <u32>((byte | 0x20) - 0x61) < 26;
}

function isDigit(byte: i32): bool {
  return <u32>(byte - ZERO) < 10;
}

function isInTag(byte: i32): bool {
  return isLetter(byte) || isDigit(byte) || byte === MINUS;
}

function startsWithScheme(start: usize): bool {
  let at = start;
  while (isInTag(byteAt(at)) || byteAt(at) === DOT || byteAt(at) === 0x2b) at++;
  return isLetter(byteAt(start)) && byteAt(at) === COLON;
}

/** Whether a relative reference is a path with no segment that starts with a dot. */
function isSimplePath(start: usize, end: usize): bool {
  const first = byteAt(start);
  if (start === end || first === DOT || first === HASH || first === QUESTION) return false;
  if (first === SLASH && byteAt(start + 1) === SLASH) return false;
  for (let at = start + 1; at < end; at++) if (byteAt(at) === DOT && byteAt(at - 1) === SLASH) return false;
  return true;
}

function iri(start: usize): u32 {
  const plainEnd = endOfPlainIri(start + 1);
  const end = byteAt(plainEnd) === GREATER ? plainEnd : find(plainEnd, GREATER, GREATER);
  if (byteAt(end) !== GREATER || byteAt(start + 1) === LESS) return UNSURE;
  position = end + 1;
  if (end !== plainEnd) return ask(start, start, position);
  if (startsWithScheme(start + 1)) {
    store<u8>(tail(), TYPE_IRI);
    return intern(copy(tail() + 1, start + 1, end - start - 1));
  }
  const head = byteAt(start + 1) === SLASH ? ROOT_HEAD : FOLDER_HEAD;
  if (load<i32>(head) < 0 || !isSimplePath(start + 1, end)) return ask(start, start, position);
  return intern(copy(copyHead(tail(), head), start + 1, end - start - 1));
}

function blank(start: usize): u32 {
  const label = start + 2;
  if (byteAt(start + 1) !== COLON) return UNSURE;
  let end = label;
  let all = 0;
  for (
    let byte = byteAt(end);
    isInTag(byte) || byte === UNDERSCORE || byte === DOT || byte > 0x7f;
    byte = byteAt(++end)
  )
    all |= byte;
  while (byteAt(end - 1) === DOT) end--;
  position = end;
  const isPlain = end > label && all <= 0x7f && byteAt(label) !== MINUS && byteAt(label) !== DOT;
  if (!isPlain || load<i32>(BLANK_HEAD) < 0) return ask(start, start, end);
  return intern(copy(copyHead(tail(), BLANK_HEAD), label, end - label));
}

/** The character that a letter stands for after a backslash, or 0. */
function unescaped(letter: i32): i32 {
  if (letter === QUOTE || letter === BACKSLASH || letter === 0x27) return letter;
  if (letter === 0x6e) return LF;
  if (letter === 0x72) return CR;
  return letter === 0x74 ? 9 : 0;
}

/** Gives the end of the copy, or 0 at an escape that is left to the caller. */
function copyText(target: usize, start: usize, quote: usize): usize {
  let end = target;
  for (let at = start; at < quote; ) {
    const stop = find(at, QUOTE, BACKSLASH);
    end = copy(end, at, stop - at);
    if (stop === quote) break;
    const character = unescaped(byteAt(stop + 1));
    if (character === 0) return 0;
    store<u8>(end++, <u8>character);
    at = stop + 2;
  }
  return end;
}

function isCanonicalInteger(start: usize, end: usize): bool {
  if (byteAt(start) === ZERO) return end === start + 1;
  const digits = byteAt(start) === MINUS ? start + 1 : start;
  for (let at = digits; at < end; at++) if (!isDigit(byteAt(at))) return false;
  return digits < end && byteAt(digits) !== ZERO;
}

/** The place of a tag or datatype among those that are remembered. */
function suffixAt(start: usize, end: usize): usize {
  const suffix = SUFFIXES + (hashOf(start, end) & (SUFFIX_COUNT - 1)) * 256;
  if (load<u32>(suffix) === end - start && isSame(suffix + 16, start, end - start)) return suffix;
  store<u32>(suffix, end - start);
  copy(suffix + 16, start, end - start);
  store<i32>(suffix, encodeSuffix(start - INPUT, end - INPUT, suffix + 128), 4);
  return suffix;
}

function literal(start: usize): u32 {
  let quote = find(start + 1, QUOTE, BACKSLASH);
  while (byteAt(quote) === BACKSLASH && byteAt(quote + 1) !== LF && byteAt(quote + 1) !== CR)
    quote = find(quote + 2, QUOTE, BACKSLASH);
  if (byteAt(quote) !== QUOTE) return UNSURE;
  let suffix = quote + 1;
  let end = suffix;
  if (byteAt(suffix) === AT) {
    do end++;
    while (isInTag(byteAt(end)));
  } else if (byteAt(suffix) === CARET) {
    if (byteAt(suffix + 1) !== CARET || byteAt(suffix + 2) !== LESS) return UNSURE;
    suffix += 2;
    end = find(suffix, GREATER, GREATER) + 1;
    if (byteAt(end - 1) !== GREATER) return UNSURE;
  }
  position = end;
  if (end - suffix > SUFFIX_BYTES) return ask(start, quote, end);
  let text = tail() + 1;
  if (end === suffix) {
    store<u8>(tail(), TYPE_STRING);
  } else {
    const known = suffixAt(suffix, end);
    const headLength = load<i32>(known, 4);
    if (headLength >= 0) text = copy(tail(), known + 128, headLength);
    else if (headLength === INTEGER && isCanonicalInteger(start + 1, quote)) store<u8>(tail(), TYPE_INT);
    else return ask(start, quote, end);
  }
  const written = copyText(text, start + 1, quote);
  return written === 0 ? ask(start, quote, end) : intern(written);
}

function skipSpace(start: usize): usize {
  let at = start;
  while (byteAt(at) === 0x20 || byteAt(at) === 9) at++;
  return at;
}

/** Reads the term at `position`, and the space after it. */
function term(takesBlank: bool, takesLiteral: bool): u32 {
  const first = byteAt(position);
  let reference = UNSURE;
  if (first === LESS) reference = iri(position);
  else if (first === UNDERSCORE && takesBlank) reference = blank(position);
  else if (first === QUOTE && takesLiteral) reference = literal(position);
  position = skipSpace(position);
  return reference;
}

/** The place of the line's break, if there is no more than a comment before it; or else 0. */
function endOfLine(at: usize): usize {
  if (byteAt(at) === HASH) return find(at, LF, LF);
  return byteAt(at) === LF || byteAt(at) === CR ? at : 0;
}

/** Adds the quad of a line, if it has one, and gives the place of its break; or 0 if it is unsure. */
function line(start: usize): usize {
  position = skipSpace(start);
  if (endOfLine(position) !== 0) return endOfLine(position);
  const subject = term(true, false);
  const predicate = subject === UNSURE ? UNSURE : term(false, false);
  const object = predicate === UNSURE ? UNSURE : term(true, true);
  if (object === UNSURE) return 0;
  let graph = implicitGraph;
  if (byteAt(position) !== DOT) {
    graph = takesGraphs ? term(true, false) : UNSURE;
    if (graph === UNSURE || byteAt(position) !== DOT) return 0;
  } else if (graph === 0 && load<i32>(GRAPH_HEAD) >= 0) {
    graph = implicitGraph = intern(copyHead(tail(), GRAPH_HEAD));
  }
  const end = endOfLine(skipSpace(position + 1));
  if (end !== 0) v128.store(QUADS + quads++ * 16, i32x4(subject, predicate, object, graph));
  return end;
}

/** Reads whole lines of valid UTF-8 from the input, and gives where it stopped: at `end`, when full, or when unsure. */
export function scan(start: usize, end: usize, startsAfterCr: bool): usize {
  let at = INPUT + start;
  let isAfterCr = startsAfterCr;
  for (lines = 0; at < INPUT + end && !isFull(); at++) {
    if (!isAfterCr || byteAt(at) !== LF) {
      const lineBreak = line(at);
      if (lineBreak === 0) break;
      at = lineBreak;
      lines++;
    }
    isAfterCr = byteAt(at) === CR;
  }
  return at - INPUT;
}
