/** Text whose every code unit takes one column: Latin, Greek and Cyrillic without combining marks. */
const NARROW = /^[\x20-\x7e\xa0-\xac\xae-\u02ff\u0370-\u0482…]*$/;

const MAX_REMEMBERED = 20_000;

/** Measures printable text in the columns of a terminal. */
export class Ruler {
  readonly #measure: (text: string) => number;
  /** By character, as `string-width` takes many microseconds for each. */
  readonly #widths = new Map<string, number>();
  #segmenter: Intl.Segmenter | undefined;

  private constructor(measure: (text: string) => number) {
    this.#measure = measure;
  }

  /** Loads the tables of widths, which other commands need not wait for. */
  static async load(): Promise<Ruler> {
    return new Ruler((await import('string-width')).default);
  }

  width(text: string): number {
    if (NARROW.test(text)) return text.length;
    return this.#characters(text).reduce((sum, character) => sum + this.#widthOf(character), 0);
  }

  /** The longest start of the text that fits. It splits no character from its marks. */
  start(text: string, width: number): string {
    if (NARROW.test(text)) return text.slice(0, Math.max(width, 0));
    let [kept, room] = ['', width];
    for (const character of this.#characters(text)) {
      room -= this.#widthOf(character);
      if (room < 0) break;
      kept += character;
    }
    return kept;
  }

  #characters(text: string): string[] {
    this.#segmenter ??= new Intl.Segmenter();
    return Array.from(this.#segmenter.segment(text), ({ segment }) => segment);
  }

  #widthOf(character: string): number {
    if (NARROW.test(character)) return character.length;
    const width = this.#widths.get(character) ?? this.#measure(character);
    if (this.#widths.size < MAX_REMEMBERED) this.#widths.set(character, width);
    return width;
  }
}
