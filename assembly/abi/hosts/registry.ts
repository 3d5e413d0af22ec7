// What the host has been given: blocks of memory, and handles. Every argument is checked against these.
import { allocate, Ints, reserve, resetArena, Vec } from "../../memory";
import { Status } from "./codes";
import { Solve } from "./solve";

/** For what a call takes whatever the problem's size, such as objects and padding. A solver's is about 24 kB. */
const OVERHEAD: f64 = 65536;

class Registry {
  /** The blocks' extents, in ascending order. */
  readonly starts: usize[] = [];
  readonly ends: usize[] = [];
  readonly solves: Solve[] = [];
}

/** Made on first use, since a reset frees it with all else. */
let current: Registry | null = null;
/** Handles are not reused, so one from before a reset is refused. */
let firstHandle = 1;

function registry(): Registry {
  if (!current) current = new Registry();
  return current as Registry;
}

export function reset(): void {
  firstHandle += registry().solves.length;
  current = null;
  resetArena();
}

/** Whether `bytes` more will fit, and the registry's lists can double. */
export function hasRoom(bytes: f64): bool {
  return reserve(bytes + OVERHEAD + 16 * f64(registry().starts.length + registry().solves.length));
}

export function newBlock(bytes: u32): i32 {
  if (!hasRoom(bytes as f64)) return Status.OutOfMemory;
  const start = allocate(bytes as f64);
  memory.fill(start, 0, bytes);
  registry().starts.push(start);
  registry().ends.push(start + bytes);
  return start as i32;
}

function isInBlock(address: usize, count: f64, width: usize): bool {
  if (count == 0) return true;
  const starts = registry().starts;
  let low = 0;
  for (let high = starts.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (starts[middle] <= address) low = middle + 1;
    else high = middle;
  }
  return (
    low > 0 && address % width == 0 && f64(address) + count * f64(width) <= f64(registry().ends[low - 1])
  );
}

/** Whether `count` values lie, aligned, within one of the host's blocks. */
export function holds(values: Vec, count: f64): bool {
  return isInBlock(changetype<usize>(values), count, 8);
}

export function holdsInts(values: Ints, count: f64): bool {
  return isInBlock(changetype<usize>(values), count, 4);
}

export function newHandle(solve: Solve): i32 {
  return firstHandle + registry().solves.push(solve) - 1;
}

export function solveOf(handle: i32): Solve | null {
  const solves = registry().solves;
  return handle >= firstHandle && handle - firstHandle < solves.length ? solves[handle - firstHandle] : null;
}
