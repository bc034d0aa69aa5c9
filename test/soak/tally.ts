/** What one part of the soak saw. */
export class Tally {
  readonly figures = new Map<string, number>();
  /** Each broken promise. */
  readonly failures: string[] = [];

  count(name: string): void {
    this.figures.set(name, (this.figures.get(name) ?? 0) + 1);
  }

  toString(): string {
    const figures = [...this.figures].sort(([a], [b]) => a.localeCompare(b));
    return [
      ...figures.map(([name, figure]) => `${figure.toLocaleString('en').padStart(11)}  ${name}`),
      `${String(this.failures.length).padStart(11)}  failures`,
      ...this.failures,
    ].join('\n');
  }
}
