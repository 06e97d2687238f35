// Sorts the bytes of a wasm file by what they mean, which xz packs a seventh smaller, and puts them back.
//
// Both ways follow one reading of the file. An instruction that it misreads costs only compression.

const [OPERATIONS, SIZES, CALLS, FLOATS, BRANCHES, GETS, SETS, OFFSETS, HIGH_OFFSETS, INTEGERS, HIGH_DIGITS, OTHER] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11,
];
const STREAMS = OTHER + 1;
const CODE_SECTION = 10;
const IN_ORDER = Uint8Array.from({ length: 256 }, (_, k) => k);

/** Reads a file of `length` bytes, and tells `next` which stream each belongs to. */
function read(length: number, next: (stream: number) => number): void {
  let at = 0;
  const byte = (stream: number): number => (at++ < length ? next(stream) : 0);
  const bytes = (stream: number, count: number): void => {
    for (const end = Math.min(length, at + count); at < end; ) byte(stream);
  };
  /** In LEB128. */
  const number = (stream: number, rest = stream): number => {
    let digit = byte(stream);
    let value = digit & 127;
    for (let unit = 128; digit > 127; unit *= 128) {
      digit = byte(rest);
      value += (digit & 127) * unit;
    }
    return value;
  };
  const memoryAccess = (): void => {
    number(OPERATIONS);
    number(OFFSETS, HIGH_OFFSETS);
  };
  const instruction = (code: number): void => {
    if (code >= 0x20 && code <= 0x22) number(code === 0x20 ? GETS : SETS);
    else if (code === 0x41) number(INTEGERS, HIGH_DIGITS);
    else if (code >= 0x28 && code <= 0x3e) memoryAccess();
    else if (code === 0x10) number(CALLS);
    else if (code === 0x0c || code === 0x0d) number(BRANCHES);
    else if ((code >= 0x02 && code <= 0x04) || (code >= 0x23 && code <= 0x26) || code === 0x11 || code === 0x42)
      number(OPERATIONS);
    else if (code === 0x43 || code === 0x44) bytes(FLOATS, code === 0x43 ? 4 : 8);
    else if (code === 0x0e) bytes(BRANCHES, number(BRANCHES) + 1);
    else if (code === 0xfc) bytes(OPERATIONS, number(OPERATIONS) === 10 ? 2 : 0);
    else if (code === 0xfd) vectorInstruction(number(OPERATIONS));
  };
  const vectorInstruction = (code: number): void => {
    if (code <= 11 || (code >= 84 && code <= 93)) memoryAccess();
    if (code === 12 || code === 13) bytes(FLOATS, 16);
    if ((code >= 21 && code <= 34) || (code >= 84 && code <= 91)) byte(OPERATIONS);
  };
  const body = (size: number): void => {
    const end = Math.min(length, at + size);
    bytes(OPERATIONS, 2 * number(OPERATIONS));
    while (at < end) instruction(byte(OPERATIONS));
  };
  bytes(OTHER, 8);
  while (at < length) {
    const [section, size] = [byte(OTHER), number(OTHER)];
    if (section !== CODE_SECTION) bytes(OTHER, size);
    else for (let left = number(SIZES); left > 0 && at < length; left--) body(number(SIZES));
  }
}

/** A local variable is written as how lately it was used, so that like code matches whatever its variables are called. */
class Recency {
  private readonly order = IN_ORDER.slice();

  rankOf(local: number): number {
    const rank = this.order.indexOf(local);
    this.localAt(rank);
    return rank;
  }

  localAt(rank: number): number {
    const { order } = this;
    const local = order[rank] as number;
    for (let k = rank; k > 0; k--) order[k] = order[k - 1] as number;
    order[0] = local;
    return local;
  }
}

const isLocal = (stream: number): boolean => stream === GETS || stream === SETS;

/**
 * For each stream, how many of its least values stay among the operations, with which they make common phrases. The next
 * value up is written there in place of any other.
 */
const KEPT = Object.assign(new Uint8Array(STREAMS), {
  [BRANCHES]: 1,
  [GETS]: 2,
  [SETS]: 2,
  [OFFSETS]: 1,
  [INTEGERS]: 9,
});

/** The streams' lengths, the file's, and then the streams. */
export function split(wasm: Uint8Array): Uint8Array {
  const streams = Array.from({ length: STREAMS }, (): number[] => []);
  let [at, recency] = [0, new Recency()];
  read(wasm.length, (stream) => {
    const byte = wasm[at++] as number;
    if (stream === SIZES) recency = new Recency();
    const [written, kept] = [isLocal(stream) ? recency.rankOf(byte) : byte, KEPT[stream] as number];
    if (kept > 0) streams[OPERATIONS]?.push(Math.min(written, kept));
    if (written >= kept) streams[stream]?.push(written);
    return byte;
  });
  const lengths = new Uint8Array(Uint32Array.from([...streams, wasm], ({ length }) => length).buffer);
  return Uint8Array.from([...lengths].concat(...streams));
}

export function join(sorted: ArrayBuffer): ArrayBuffer {
  const [lengths, streams] = [new Uint32Array(sorted, 0, STREAMS + 1), new Uint8Array(sorted, 4 * (STREAMS + 1))];
  const places = lengths.map((_, stream) => lengths.subarray(0, stream).reduce((sum, length) => sum + length, 0));
  const wasm = new Uint8Array(lengths[STREAMS] as number);
  let [at, recency] = [0, new Recency()];
  const take = (stream: number): number => streams[(places[stream] as number)++] as number;
  read(wasm.length, (stream) => {
    const kept = KEPT[stream] as number;
    const hint = kept > 0 ? take(OPERATIONS) : 0;
    const written = hint < kept ? hint : take(stream);
    if (stream === SIZES) recency = new Recency();
    const byte = isLocal(stream) ? recency.localAt(written) : written;
    wasm[at++] = byte;
    return byte;
  });
  return wasm.buffer;
}
