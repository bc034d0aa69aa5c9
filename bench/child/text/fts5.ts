import type { Statement } from 'better-sqlite3';
import { openSqlite } from '../sqlite.ts';
import { time } from '../timing.ts';
import type { Edit, Editor, Found, Text, TextEngine, Words } from './engine.ts';

const TABLE = `
  CREATE TABLE texts (id INTEGER PRIMARY KEY, subject TEXT, predicate TEXT, text TEXT);
  CREATE INDEX by_subject ON texts (subject);`;
const INSERT = 'INSERT INTO texts (subject, predicate, text) VALUES (@subject, @predicate, @text)';
const DELETE = 'DELETE FROM texts WHERE subject = @subject AND predicate = @predicate';
const SEARCH = 'SELECT subject, text FROM words WHERE words MATCH ? ORDER BY rank';

/** Like Quadrat's, the index has no copy of the texts, and changes in the commit that changes them. */
const indexWith = (tokenizer: string): string => `
  CREATE VIRTUAL TABLE words USING fts5(subject UNINDEXED, text, content=texts, content_rowid=id, tokenize='${tokenizer}');
  INSERT INTO words (words) VALUES ('rebuild');
  CREATE TRIGGER added AFTER INSERT ON texts BEGIN
    INSERT INTO words (rowid, text) VALUES (new.id, new.text);
  END;
  CREATE TRIGGER deleted AFTER DELETE ON texts BEGIN
    INSERT INTO words (words, rowid, text) VALUES ('delete', old.id, old.text);
  END;`;

function expressionOf({ words, match }: Words): string {
  const quoted = words.map((word) => `"${word}"`);
  return quoted.join(match === 'any' ? ' OR ' : ' ') + (match === 'prefix' ? '*' : '');
}

export const engine: TextEngine<Editor> = {
  async load(folder, _data, texts) {
    const database = openSqlite(folder).exec(TABLE);
    const insert = database.prepare<Text>(INSERT);
    database.transaction(() => {
      for (const text of texts) insert.run(text);
    })();
    database.close();
  },

  async index(folder, _texts, stems) {
    const database = openSqlite(folder);
    const build = database.transaction(() =>
      database.exec(indexWith(stems ? 'porter unicode61' : 'unicode61')),
    );
    const ms = await time(async () => build());
    database.close();
    return ms;
  },

  async open(folder) {
    const database = openSqlite(folder);
    const [insert, remove] = [INSERT, DELETE].map((sql) => database.prepare<Text>(sql));
    const select = database.prepare<[string], string>('SELECT text FROM texts WHERE subject = ?').pluck();
    // One statement for each limit, since SQLite may prepare a statement again whenever its limit is bound.
    const searches = new Map<number, Statement<[string], Found>>();
    return {
      search(words, limit) {
        const search =
          searches.get(limit) ?? database.prepare(`${SEARCH} LIMIT ${Number.isFinite(limit) ? limit : -1}`);
        searches.set(limit, search);
        return search.all(expressionOf(words));
      },
      commit: database.transaction((edit: Edit) => {
        if (edit.replaces) remove.run(edit);
        insert.run(edit);
      }),
      textsOf: (subject) => select.all(subject),
      close: () => database.close(),
    };
  },
};
