// An axis: its ticks, and where values fall along it.
import { extent, nice, range, ticks, tickStep } from "d3-array";

export interface Axis {
  label: string;
  kind?: "linear" | "log" | "count";
}

export interface Scale {
  ticks: { value: number; label: string }[];
  /** From 0 to 1, or NaN for a value that the axis cannot show. */
  share(value: number): number;
}

/** Values closer than this share of their size differ by rounding alone. */
const FLAT = 1e-10;
/** Beyond this or its inverse, the ends of an axis could overflow or underflow. */
const LARGEST = 1e150;

/** About `count` ticks that cover the values. */
export function makeScale({ kind }: Axis, values: number[], count: number): Scale {
  const shows = (value: number): boolean =>
    Math.abs(value) <= LARGEST && (kind !== "log" || value >= 1 / LARGEST);
  const [least = 1, most = 1] = extent(values.filter(shows));
  const { ticks, share } =
    kind === "log" ? logarithmic(least, most, count) : linear(least, most, count, kind === "count");
  return { ticks, share: (value) => (shows(value) ? share(value) : NaN) };
}

function linear(least: number, most: number, count: number, isWhole: boolean): Scale {
  const size = Math.max(Math.abs(least), Math.abs(most));
  const isFlat = most - least <= FLAT * size || size < 1 / LARGEST;
  const margin = !isFlat ? 0 : isWhole || size < 1 / LARGEST ? 1 : size / 10;
  const [low, high] = nice(least - margin, most + margin, count);
  const values = ticks(low, high, count).filter((value) => !isWhole || Number.isInteger(value));
  const exponentOf = (value: number): number => Math.floor(Math.log10(value) + FLAT);
  const [first, last] = [Math.max(-low, high), tickStep(low, high, count)].map(exponentOf);
  const format = (value: number): string => {
    if (value === 0) return "0";
    if (first < -4 || first > 6) return Number(value.toPrecision(15)).toExponential().replace("+", "");
    return value.toFixed(isWhole ? 0 : Math.max(-last, 0));
  };
  return {
    ticks: values.map((value) => ({ value, label: format(value) })),
    share: (value) => (value - low) / (high - low),
  };
}

function logarithmic(least: number, most: number, count: number): Scale {
  const [from, to] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(most))];
  const step = Math.max(Math.ceil((to - from) / count), 1);
  const low = step * Math.floor(from / step);
  const high = Math.max(step * Math.ceil(to / step), low + step);
  const digits = 3 * (high - low) <= count ? [1, 2, 5] : [1];
  const labels = range(low, high + 1, step).flatMap((k) => (k < high ? digits : [1]).map((d) => `${d}e${k}`));
  const isPlain = low >= -4 && high <= 5;
  return {
    ticks: labels.map((label) => ({ value: Number(label), label: isPlain ? String(Number(label)) : label })),
    share: (value) => (Math.log10(value) - low) / (high - low),
  };
}
