/**
 * Finds the JSON-LD of a page. It takes parse5's tokens and builds no tree: scripts need none, and the
 * standard's rules for mending one take quadratic time on deep markup.
 */
import { type Token, type TokenHandler, Tokenizer, TokenizerMode } from 'parse5';
import type { Pacer } from '../../pacer.ts';

/** In characters, between two pauses. */
const STEP = 2 ** 16;

const JSON_LD_TYPE = /^\s*application\/ld\+json\s*(?:;|$)/i;

/** The elements whose content is text. That of `noscript` is markup, as no script runs here. */
const TEXT_MODES = new Map<string, Tokenizer['state']>([
  ['script', TokenizerMode.SCRIPT_DATA],
  ['plaintext', TokenizerMode.PLAINTEXT],
  ...['title', 'textarea'].map((name) => [name, TokenizerMode.RCDATA] as const),
  ...['style', 'xmp', 'iframe', 'noembed', 'noframes'].map((name) => [name, TokenizerMode.RAWTEXT] as const),
]);

export interface Script {
  /** As it is written in the page. */
  readonly text: string;
  /** The line on which the text starts. */
  readonly line: number;
  readonly src: string | undefined;
}

export interface Page {
  readonly scripts: readonly Script[];
  /** The `href` of the first `base` element that has one. */
  readonly base: string | undefined;
  /** The other ways in which it holds data. */
  readonly annotations: ReadonlySet<'RDFa' | 'microdata'>;
}

function attribute({ attrs }: Token.TagToken, name: string): string | undefined {
  return attrs.find((one) => one.name === name)?.value;
}

const locationOf = ({ location }: Token.Token): Token.Location => location as Token.Location;

class Scanner implements TokenHandler, Page {
  readonly scripts: Script[] = [];
  readonly annotations = new Set<'RDFa' | 'microdata'>();
  base: string | undefined;
  readonly tokenizer = new Tokenizer({ sourceCodeLocationInfo: true }, this);
  /** Where the last token ended. */
  reached = 0;
  readonly #html: string;
  #openScript: Token.TagToken | undefined;
  /** What a template holds is not part of the page. */
  #templateDepth = 0;

  constructor(html: string) {
    this.#html = html;
  }

  onStartTag(tag: Token.TagToken): void {
    this.#pass(tag);
    const { tagName } = tag;
    const isJsonLd = tagName === 'script' && JSON_LD_TYPE.test(attribute(tag, 'type') ?? '');
    // XHTML and SVG close an element with `/>`, and the rest of the page is then not its text.
    const isClosed = tag.selfClosing && !isJsonLd;
    const mode = TEXT_MODES.get(tagName);
    if (mode !== undefined && !isClosed) this.tokenizer.state = mode;
    if (tagName === 'template' && !isClosed) this.#templateDepth++;
    if (this.#templateDepth > 0) return;
    if (isJsonLd) this.#openScript = tag;
    if (tagName === 'base') this.base ??= attribute(tag, 'href');
    for (const { name } of tag.attrs) {
      if (name === 'itemscope' || name === 'itemprop') this.annotations.add('microdata');
      else if (name === 'typeof' || name === 'property' || name === 'vocab') this.annotations.add('RDFa');
    }
  }

  onEndTag(tag: Token.TagToken): void {
    this.#pass(tag);
    if (tag.tagName === 'template' && this.#templateDepth > 0) this.#templateDepth--;
    this.#endScript(locationOf(tag).startOffset);
  }

  onEof(): void {
    this.#endScript(this.#html.length);
  }

  onComment = this.#pass;
  onDoctype = this.#pass;
  onCharacter = this.#pass;
  onNullCharacter = this.#pass;
  onWhitespaceCharacter = this.#pass;

  #pass(token: Token.Token): void {
    this.reached = locationOf(token).endOffset;
  }

  #endScript(end: number): void {
    const tag = this.#openScript;
    if (!tag) return;
    const { endOffset, endLine } = locationOf(tag);
    this.scripts.push({ text: this.#html.slice(endOffset, end), line: endLine, src: attribute(tag, 'src') });
    this.#openScript = undefined;
  }
}

export async function scanPage(html: string, pacer: Pacer): Promise<Page> {
  const scanner = new Scanner(html);
  for (let at = 0; at < html.length; ) {
    // Each step copies the unfinished token, so steps grow with it.
    const end = at + Math.max(STEP, (at - scanner.reached) >> 2);
    scanner.tokenizer.write(html.slice(at, end), end >= html.length);
    at = end;
    await pacer.pause();
  }
  return scanner;
}
