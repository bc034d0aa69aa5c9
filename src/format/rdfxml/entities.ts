import { excerpt } from '../../errors.ts';
import { Fault } from '../fault.ts';

const MAX_DEPTH = 32;
const MAX_ENTITY_LENGTH = 1_000_000;

/** All expansions together may make this many characters, and so many more for each one of the file. */
const FREE_CHARACTERS = 10_000_000;
const MAX_GROWTH = 20;

const PREDEFINED = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));

/** A comment, an instruction, a declaration, or the use of a parameter entity. An unclosed one takes the rest. */
const DTD_PART =
  /<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!(?:[^"'>]+|"[^"]*"?|'[^']*'?)*>?|%[^\s;]+;?|"[^"]*"|'[^']*'/gs;
const ENTITY = /^<!ENTITY\s+(%\s+)?(\S+)\s+(?:(?:"([^"]*)"|'([^']*)')\s*>$|SYSTEM\s|PUBLIC\s)/;

function characterOf(reference: string): string {
  const code = /^#(?:\d+|x[\da-fA-F]+)$/.test(reference) ? Number(`0${reference.slice(1)}`) : 0;
  if (code > 0 && code <= 0x10ffff) return String.fromCodePoint(code);
  throw new Fault(`&${excerpt(reference)}; names no character.`);
}

function tooLarge(problem: string): Fault {
  return new Fault(`${problem}. If you trust the file, expand it first, as with xmllint --noent.`, 'LIMIT');
}

/** The entities that a document declares. Those in other files are never read. */
export class Entities {
  /** The replacement text of each, or `undefined` for an external one. */
  readonly #declared = new Map<string, string | undefined>();
  readonly #expanded = { text: new Map<string, string>(), attribute: new Map<string, string>() };
  #allowance = FREE_CHARACTERS;

  /** Takes the declarations of a DOCTYPE. */
  declare(doctype: string): void {
    for (const [part] of doctype.matchAll(DTD_PART)) {
      if (part.startsWith('<!ENTITY')) this.#declareEntity(part);
      else if (part.startsWith('%') || /^<!ATTLIST[^"']*["']/.test(part)) {
        throw new Fault(
          `The DOCTYPE has ${excerpt(part)}, but Quadrat applies no parameter entities or attribute defaults. ` +
            'Expand the file first, as with xmllint --noent --dtdattr --dropdtd.',
        );
      }
    }
  }

  /** Tells that so many more characters of the file have been read. */
  allowFor(characters: number): void {
    this.#allowance += characters * MAX_GROWTH;
  }

  /** The text that `&name;` stands for. */
  expand(name: string, place: 'text' | 'attribute', within: readonly string[] = []): string {
    const text = PREDEFINED.get(name) ?? this.#expanded[place].get(name) ?? this.#build(name, place, within);
    this.#allowance -= text.length;
    if (this.#allowance >= 0) return text;
    throw tooLarge(`The entities make the text more than ${MAX_GROWTH} times as long as the file`);
  }

  #declareEntity(declaration: string): void {
    const [, isParameter, name, doubleQuoted, singleQuoted] = ENTITY.exec(declaration) ?? [];
    if (name === undefined) throw new Fault(`${excerpt(declaration)} is not a valid entity declaration.`);
    if (isParameter || this.#declared.has(name)) return;
    const text = (doubleQuoted ?? singleQuoted)?.replace(/&(#\w*);/g, (_, code) => characterOf(code));
    this.#declared.set(name, text);
  }

  #replacementOf(name: string): string {
    const text = this.#declared.get(name);
    if (text !== undefined && !text.includes('<')) return text;
    const problem = !this.#declared.has(name)
      ? 'is not declared in this file. Declare it in the DOCTYPE, or write a plain & as &amp;'
      : text === undefined
        ? 'is external, and Quadrat reads no other file. Put its text in the declaration'
        : 'holds markup, which Quadrat does not expand. Expand the file first, as with xmllint --noent';
    throw new Fault(`The entity &${excerpt(name, 40)}; ${problem}.`);
  }

  #build(name: string, place: 'text' | 'attribute', within: readonly string[]): string {
    if (within.includes(name)) throw new Fault(`The entity &${excerpt(name)}; refers to itself.`);
    if (within.length === MAX_DEPTH) throw tooLarge(`Entities may nest at most ${MAX_DEPTH} deep`);
    const replacement = this.#replacementOf(name);
    const spaced = place === 'attribute' ? replacement.replace(/[\t\n\r]/g, ' ') : replacement;
    let text = '';
    for (const [at, part] of spaced.split(/&([^&;]*);/).entries()) {
      if (at % 2 === 1)
        text += part[0] === '#' ? characterOf(part) : this.expand(part, place, [...within, name]);
      else if (part.includes('&'))
        throw new Fault(`The entity &${excerpt(name)}; has a plain &. Write it as &amp;.`);
      else text += part;
      if (text.length > MAX_ENTITY_LENGTH) {
        throw tooLarge(`The entity &${excerpt(name)}; expands to more than ${MAX_ENTITY_LENGTH} characters`);
      }
    }
    this.#expanded[place].set(name, text);
    return text;
  }
}
