/** Hashes an array of words that changes little between updates, and learns which are counters. */

/** A word that has had more values than this is a counter, and only counts as 0 or not. */
export const COUNTER_VALUES = 16;

/** Every bit of the result depends on every bit of the word, so that sums of these rarely collide. */
function mix(word: number, salt: number, first: number, second: number): number {
  let bits = Math.imul(word ^ salt, first);
  bits = Math.imul(bits ^ (bits >>> 15), second);
  bits = Math.imul((bits ^ (bits >>> 13)) + salt, first);
  return bits ^ (bits >>> 16);
}

/** A hash of words and their places that one word can be taken out of again. */
class Sum {
  low = 0;
  high = 0;

  add(place: number, word: number, sign: 1 | -1): void {
    const salt = Math.imul(place + 1, 0x9e3779b1);
    this.low = (this.low + sign * mix(word, salt, 0x85ebca6b, 0xc2b2ae35)) | 0;
    this.high = (this.high + sign * mix(word, ~salt, 0x7feb352d, 0x846ca68b)) | 0;
  }
}

export class Region {
  /** Of every word, with counters as 0 or 1. */
  readonly state = new Sum();
  /** Of the counters' values. */
  readonly counts = new Sum();
  private latest = new Int32Array();
  /** The values that each word has had, or null for a counter. */
  private readonly seen: (Set<number> | null)[] = [];

  get counters(): number {
    return this.seen.filter((values) => values === null).length;
  }

  /** Brings the sums up to date. */
  update(words: Int32Array): void {
    if (words.length > this.latest.length) this.grow(words);
    const { latest } = this;
    for (let i = 0; i < words.length; i++) if (words[i] !== latest[i]) this.change(i, words[i]);
  }

  private grow(words: Int32Array): void {
    const known = this.latest;
    this.latest = words.slice();
    this.latest.set(known);
    for (let i = known.length; i < words.length; i++) {
      this.seen.push(new Set([words[i]]));
      this.tally(i, 1);
    }
  }

  private change(i: number, word: number): void {
    this.tally(i, -1);
    this.latest[i] = word;
    if ((this.seen[i]?.add(word).size ?? 0) > COUNTER_VALUES) this.seen[i] = null;
    this.tally(i, 1);
  }

  private tally(i: number, sign: 1 | -1): void {
    const word = this.latest[i];
    const isCounter = this.seen[i] === null;
    if (isCounter) this.counts.add(i, word, sign);
    this.state.add(i, isCounter && word !== 0 ? 1 : word, sign);
  }
}
