// Raw arrays, and the checked arena that they come from. Nothing is freed until `resetArena`, but scratch.

/** A pointer to f64 values. It has no length, so slicing is free. */
@unmanaged
@final
export class Vec {
  [key: number]: f64;

  @inline @operator("[]") get(i: i32): f64 {
    return load<f64>(changetype<usize>(this) + ((i as usize) << 3));
  }

  @inline @operator("[]=") set(i: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + ((i as usize) << 3), value);
  }

  /** Entries i and i + 1. */
  @inline pair(i: i32): v128 {
    return v128.load(changetype<usize>(this) + ((i as usize) << 3));
  }

  @inline setPair(i: i32, value: v128): void {
    v128.store(changetype<usize>(this) + ((i as usize) << 3), value);
  }

  /** Entry i in both lanes. */
  @inline splat(i: i32): v128 {
    return v128.load64_splat(changetype<usize>(this) + ((i as usize) << 3));
  }

  @inline from(i: i32): Vec {
    return changetype<Vec>(changetype<usize>(this) + ((i as usize) << 3));
  }
}

/** A pointer to i32 values. */
@unmanaged
@final
export class Ints {
  [key: number]: i32;

  @inline @operator("[]") get(i: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((i as usize) << 2));
  }

  @inline @operator("[]=") set(i: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((i as usize) << 2), value);
  }

  @inline from(i: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + ((i as usize) << 2));
  }
}

const PAGE: f64 = 65536;
/** Pointers wrap at 4 GiB. The last 16 MiB stay free for objects, which bypass the check. */
const CAPACITY: f64 = 4294967296.0 - 16777216.0;
/** The stub allocator traps on blocks of 1 GiB. */
const CHUNK: f64 = 536870912;
const CACHE_LINE: usize = 64;

let refused: f64 = 0;

/** The total size that the last failed allocation needed, or 0. */
export function bytesRefused(): f64 {
  return refused;
}

export function resetArena(): void {
  refused = 0;
  heap.reset();
}

/** Where scratch begins. */
export function markArena(): usize {
  return heap.alloc(0);
}

/** Frees all that was allocated since the mark, objects included. */
export function releaseArena(mark: usize): void {
  // The stub allocator frees only its last block, so the mark's header is made to cover everything since.
  const header = sizeof<usize>();
  const end = heap.alloc(0);
  heap.free(end);
  store<usize>(mark - header, end - header - mark);
  heap.free(mark);
}

/** Grows the memory so that `bytes` more will fit. */
export function reserve(bytes: f64): bool {
  const needed = (heap.alloc(0) as f64) + bytes + PAGE;
  const pages = Math.ceil(needed / PAGE) - (memory.size() as f64);
  if (needed <= CAPACITY) {
    if (pages <= 0) return true;
    const generous = Math.max(pages, (memory.size() >> 1) as f64);
    if (memory.grow(generous as i32) >= 0 || memory.grow(pages as i32) >= 0) return true;
  }
  refused = needed;
  return false;
}

/** Uninitialised bytes on a cache line. Traps when memory runs out. */
export function allocate(bytes: f64): usize {
  if (!reserve(bytes)) unreachable();
  const start = (heap.alloc(0) + CACHE_LINE - 1) & ~(CACHE_LINE - 1);
  // The stub allocator only bumps a pointer, so successive blocks are contiguous.
  for (let left = bytes + (CACHE_LINE as f64); left > 0; left -= CHUNK) {
    heap.alloc(Math.min(left, CHUNK) as usize);
  }
  return start;
}

function zeroed(bytes: f64): usize {
  const start = allocate(bytes);
  memory.fill(start, 0, bytes as usize);
  return start;
}

export function zeros(rows: i32, columns: i32 = 1): Vec {
  return changetype<Vec>(zeroed(8 * (rows as f64) * (columns as f64)));
}

export function filled(n: i32, value: f64): Vec {
  const out = zeros(n);
  for (let i = 0; i < n; i++) out[i] = value;
  return out;
}

export function copyOf(values: Vec, n: i32): Vec {
  const out = zeros(n);
  for (let i = 0; i < n; i++) out[i] = values[i];
  return out;
}

export function ints(n: i32, value: i32 = 0): Ints {
  const out = changetype<Ints>(allocate(4 * (n as f64)));
  for (let i = 0; i < n; i++) out[i] = value;
  return out;
}

export function copyOfInts(values: Ints, n: i32): Ints {
  const out = allocate(4 * (n as f64));
  memory.copy(out, changetype<usize>(values), (n as usize) << 2);
  return changetype<Ints>(out);
}
