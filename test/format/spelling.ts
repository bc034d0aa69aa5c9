import { datatypeOf, lexicalForm } from '../../src/value/literal.ts';
import { escapeText } from '../../src/value/term-syntax.ts';
import type { Quad, Value } from '../../src/value/value.ts';

/** Writes N-Quads with any of the escapes, spacing, comments and line breaks that the grammar allows. */
export class Speller {
  readonly #choices: readonly number[];
  #turn = 0;

  constructor(choices: readonly number[]) {
    this.#choices = choices;
  }

  document(quads: readonly Quad[]): string {
    const lines = quads.map((quad) => this.#statement(quad) + this.#pick('', '', '# ø "<', ' #'));
    const text = lines.map((line) => this.#pick('\n', '\r\n', '\r', '\n\n \t\n', '\r# c\r') + line).join('');
    return this.#pick('', '\ufeff') + text + this.#pick('', '\n', '\r', '\r\n  ');
  }

  #pick(...options: string[]): string {
    return options[this.#choices[this.#turn++ % this.#choices.length] % options.length];
  }

  #space(): string {
    return this.#pick(' ', ' ', '', '\t', '  \t');
  }

  #statement({ subject, predicate, object, graph }: Quad): string {
    const terms =
      graph.kind === 'default' ? [subject, predicate, object] : [subject, predicate, object, graph];
    return `${this.#terms(terms)}.${this.#space()}`;
  }

  #terms(values: readonly Value[]): string {
    const spelled = values.map((value, index) => {
      const wouldJoin = value.kind === 'blank' && index === 3;
      return (wouldJoin ? ' ' : this.#space()) + this.#term(value);
    });
    return spelled.join('') + this.#space();
  }

  #term(value: Value): string {
    switch (value.kind) {
      case 'iri':
        return this.#iri(value.value);
      case 'blank':
        return `_:${value.value}`;
      case 'triple':
        return `<<(${this.#terms([value.value.subject, value.value.predicate, value.value.object])})>>`;
      case 'lang': {
        const tag = this.#pick(value.language, value.language.toUpperCase());
        return `${this.#quoted(value.value)}${this.#space()}@${tag}${value.direction ? `--${value.direction}` : ''}`;
      }
      default: {
        const datatype = `${this.#space()}^^${this.#space()}${this.#iri(datatypeOf(value))}`;
        return (
          this.#quoted(lexicalForm(value)) + (value.kind === 'string' ? this.#pick('', datatype) : datatype)
        );
      }
    }
  }

  #iri(text: string): string {
    return `<${this.#pick(text, text, Array.from(text, (character) => this.#character(character)).join(''))}>`;
  }

  #quoted(text: string): string {
    const escaped = Array.from(text, (character) => {
      const short = character === "'" ? "\\'" : escapeText(character);
      return this.#pick(short, /["\\\r\n]/.test(character) ? short : this.#character(character));
    });
    return `"${this.#pick(escapeText(text), escaped.join(''))}"`;
  }

  #character(character: string): string {
    const hex = (character.codePointAt(0) as number).toString(16);
    const long = `\\U${hex.toUpperCase().padStart(8, '0')}`;
    return this.#pick(character, character, long, hex.length > 4 ? long : `\\u${hex.padStart(4, '0')}`);
  }
}
