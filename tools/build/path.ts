/** The dearest way through a function to each place in it. Its parts are taken in the order they run. */

/** The cost of a place that no path reaches. */
const UNREACHED = -Infinity;

export class Path<Label> {
  cost = 0;
  /** The most that any path has cost, wherever it ends. */
  most = 0;
  private readonly arrivals = new Map<Label, number>();

  add(cost: number): void {
    this.most = Math.max(this.most, (this.cost += cost));
  }

  /** A jump to the ends of blocks. After one that is certain, the next place is not reached. */
  branch(labels: Label[], isCertain: boolean): void {
    for (const label of labels)
      this.arrivals.set(label, Math.max(this.arrivals.get(label) ?? UNREACHED, this.cost));
    if (isCertain) this.cost = UNREACHED;
  }

  /** The end of a block, where the jumps to it come together. */
  arrive(label: Label): void {
    this.cost = Math.max(this.cost, this.arrivals.get(label) ?? UNREACHED);
    this.arrivals.delete(label);
  }
}
