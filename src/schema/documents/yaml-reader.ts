/** Reads YAML into a tree. The `yaml` package gives the structure, and resolves no scalar or alias. */
import type { Alias, CST, ParsedNode, YAMLMap } from 'yaml';
import yaml from '#yaml';
import { excerpt, type QuadratError } from '../../errors.ts';
import { faultAt, MAX_DEPTH, type Members, type Node, tooDeep } from './tree.ts';
import { CORE_TAG, misplacedTag, readScalar } from './yaml-scalars.ts';

/** Aliases may repeat this many characters, and so many more for each character of the document. */
const ALIAS_ALLOWANCE = 1_000_000;
const ALIAS_FACTOR = 10;

const COMPOSER_OPTIONS = {
  schema: 'failsafe',
  resolveKnownTags: false,
  merge: false,
  uniqueKeys: false,
} as const;

/** What an anchor stands for. It has no node while that is being read. */
interface Anchored {
  node: Node | undefined;
  /** Its characters, with its own aliases spelled out. */
  length: number;
}

class YamlReader {
  readonly #yaml = yaml();
  readonly #text: string;
  readonly #lines = new this.#yaml.LineCounter();
  readonly #anchors = new Map<string, Anchored>();
  #repeatedLength = 0;
  #isVersion11 = false;

  constructor(text: string) {
    this.#text = text;
    this.#lines.addNewLine(0);
  }

  document(): Node {
    const [document, another] = new this.#yaml.Composer(COMPOSER_OPTIONS).compose(
      this.#tokens(),
      true,
      this.#text.length,
    );
    // Tags are checked as the tree is built.
    const warnings = document.warnings.filter(({ code }) => code !== 'TAG_RESOLVE_FAILED');
    const [problem] = [...document.errors, ...warnings];
    if (problem) throw this.#fault(problem.pos[0], `${excerpt(problem.message, 200)}.`);
    if (another) throw this.#fault(another.range[0], 'A second document starts here. Decode one at a time.');
    this.#isVersion11 = document.directives.yaml.version === '1.1';
    return this.#node(document.contents, 1);
  }

  /** Stops at deep nesting as soon as it is met, before the composer would recurse into it. */
  *#tokens(): Generator<CST.Token> {
    const control = this.#text.search(/[^\t\n -\uffff]/);
    const parser = new this.#yaml.Parser(this.#lines.addNewLine);
    if (control >= 0) {
      const line = this.#text.slice(0, control).split('\n').length;
      throw faultAt(
        'SYNTAX',
        line,
        `YAML allows ${excerpt(this.#text[control])} only as an escape in double quotes.`,
      );
    }
    for (const lexeme of new this.#yaml.Lexer().lex(this.#text)) {
      yield* parser.next(lexeme);
      // The stack also holds the document and a scalar.
      if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(this.#lines.linePos(parser.offset).line);
    }
    yield* parser.end();
  }

  #node(source: ParsedNode | null, ownerLine: number): Node {
    if (!source) return { kind: 'null', line: ownerLine };
    const [start, end] = source.range;
    const { line } = this.#lines.linePos(start);
    if (this.#yaml.isAlias(source)) return this.#alias(source, line);
    const anchored: Anchored = { node: undefined, length: end - start - this.#repeatedLength };
    if (source.anchor) this.#anchors.set(source.anchor, anchored);
    anchored.node = this.#content(source, line);
    anchored.length += this.#repeatedLength;
    return anchored.node;
  }

  #content(source: Exclude<ParsedNode, Alias>, line: number): Node {
    const { tag } = source;
    if (this.#yaml.isScalar(source)) {
      return readScalar(
        { text: source.source, tag, isPlain: source.type === 'PLAIN', line },
        this.#isVersion11,
      );
    }
    if (tag && tag !== '!' && tag !== CORE_TAG + (this.#yaml.isSeq(source) ? 'seq' : 'map'))
      throw misplacedTag(tag, line);
    if (this.#yaml.isSeq(source))
      return { kind: 'list', items: source.items.map((item) => this.#node(item, line)), line };
    return { kind: 'map', members: this.#members(source, line), line };
  }

  #alias({ source: name }: Alias, line: number): Node {
    const anchored = this.#anchors.get(name);
    const alias = `The alias *${excerpt(name)}`;
    if (!anchored)
      throw faultAt('SYNTAX', line, `${alias} has no anchor before it. If it is text, put it in quotes.`);
    if (!anchored.node)
      throw faultAt('LIMIT', line, `${alias} lies within its own anchor. For a cycle, give the object's id.`);
    this.#repeatedLength += Math.max(anchored.length, 1);
    const limit = ALIAS_ALLOWANCE + ALIAS_FACTOR * this.#text.length;
    if (this.#repeatedLength <= limit) return anchored.node;
    throw faultAt(
      'LIMIT',
      line,
      `Aliases may repeat at most ${limit} characters in a document of this size. Use fewer.`,
    );
  }

  #members({ items }: YAMLMap.Parsed, ownerLine: number): Members {
    const members = new Map<string, Node>();
    let defaults: Node | undefined;
    for (const pair of items) {
      const key = this.#node(pair.key, ownerLine);
      const { line = ownerLine } = key;
      if (key.kind !== 'string') throw faultAt('SYNTAX', line, 'A key must be text. Put it in quotes.');
      const isMerge =
        key.value === '<<' && this.#yaml.isScalar(pair.key) && pair.key.type === 'PLAIN' && !pair.key.tag;
      if (isMerge ? defaults : members.has(key.value)) {
        throw faultAt('SYNTAX', line, `The key "${excerpt(key.value)}" is repeated. Keep one.`);
      }
      if (isMerge) defaults = this.#node(pair.value, line);
      else members.set(key.value, this.#node(pair.value, line));
    }
    if (defaults) mergeInto(members, defaults);
    return members;
  }

  #fault(offset: number, problem: string): QuadratError {
    const { line, col } = this.#lines.linePos(offset);
    return faultAt('SYNTAX', line, problem, col);
  }
}

/** Adds what the value of `<<` has and the map lacks. Of several maps, the first wins. */
function mergeInto(members: Map<string, Node>, defaults: Node): void {
  for (const map of defaults.kind === 'list' ? defaults.items : [defaults]) {
    if (map.kind !== 'map')
      throw faultAt('SYNTAX', map.line, '<< merges maps. If it is a key, put it in quotes.');
    for (const [key, member] of map.members) if (!members.has(key)) members.set(key, member);
  }
}

/** The tree of YAML whose lines end in line feeds. */
export function readYaml(text: string): Node {
  return new YamlReader(text).document();
}
