/** A quad whose object is a string. */
export interface Text {
  readonly subject: string;
  readonly predicate: string;
  readonly text: string;
}

export type Found = Pick<Text, 'subject' | 'text'>;

/** What a search asks for. Each word has only letters and digits, so that none is any system's syntax. */
export interface Words {
  readonly words: readonly string[];
  readonly match: 'all' | 'any' | 'prefix';
}

/** One commit: a new subject with its text, or a new text in place of the one that the subject has. */
export interface Edit extends Text {
  readonly replaces: boolean;
}

export interface Searcher {
  /** The best first. A system that answers at once gives no promise, and so pays for none. */
  search(words: Words, limit: number): Found[] | Promise<Found[]>;
  close(): unknown;
}

export interface Editor extends Searcher {
  /** Durable once it returns. */
  commit(edit: Edit): unknown;
  textsOf(subject: string): string[] | Promise<string[]>;
}

/** What each system's file in this folder exports as `engine`. */
export interface TextEngine<Opened extends Searcher = Searcher> {
  /** Stores the data with no index. `data` is an N-Quads file, and `texts` are its strings. */
  load(folder: string, data: string, texts: readonly Text[]): Promise<void>;
  /** Indexes what was loaded, with English stems if asked and able, and gives the time that it took. */
  index(folder: string, texts: readonly Text[], stems: boolean): Promise<number>;
  open(folder: string): Promise<Opened>;
}
