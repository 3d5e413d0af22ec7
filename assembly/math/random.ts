// In halves, since a TypeScript tool would round a 64-bit literal.
const GOLDEN: u64 = ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15;
const MIX_1: u64 = ((0xbf58476d as u64) << 32) | 0x1ce4e5b9;
const MIX_2: u64 = ((0x94d049bb as u64) << 32) | 0x133111eb;

/** SplitMix64: the same seed gives the same bits on every host. */
@final
export class Random {
  constructor(public state: u64) {}

  /** Uniform on [0, 1). */
  next(): f64 {
    this.state += GOLDEN;
    let z = this.state;
    z = (z ^ (z >> 30)) * MIX_1;
    z = (z ^ (z >> 27)) * MIX_2;
    return (((z ^ (z >> 31)) >> 11) as f64) / 9007199254740992.0;
  }

  /** Of either sign, and between 1/2 and 1 in size. */
  signed(): f64 {
    const u = this.next();
    return u < 0.5 ? u - 1 : u;
  }

  below(count: i32): i32 {
    return (this.next() * (count as f64)) as i32;
  }
}
