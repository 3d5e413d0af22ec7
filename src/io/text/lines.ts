const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** NaN unless it is a plain decimal. `Number` alone would take "" and "0x10". */
export function parseDecimal(word: string): number {
  return DECIMAL.test(word) ? Number(word) : NaN;
}

/** Goes through the lines of a text as words, leaving out blank lines and # comments. */
export class Lines {
  private position = 0;

  constructor(
    private readonly text: string,
    /** Of the last line read, from 1. At first, the lines of the file before this text. */
    public number: number = 0,
  ) {}

  next(): string[] | undefined {
    const { text } = this;
    while (this.position < text.length) {
      const end = text.indexOf("\n", this.position);
      const line = text.slice(this.position, end < 0 ? undefined : end);
      this.position += line.length + 1;
      this.number++;
      const hash = line.indexOf("#");
      const content = (hash < 0 ? line : line.slice(0, hash)).trim();
      if (content !== "") return content.split(/\s+/);
    }
    return undefined;
  }
}

export function countLines(text: string): number {
  let count = 0;
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) count++;
  return count;
}
