/** What the repl needs to know of a statement's text before it is parsed. */
import { languageOf, tokensOf, wordsOf } from '../query/tokens.ts';

const UPDATE_KEYWORD = /^(?:INSERT|DELETE|WITH|LOAD|CLEAR|CREATE|DROP|COPY|MOVE|ADD)$/;

/**
 * The statement in a text, and the `.explain` or `.analyze` before it, which turns into spaces so that
 * columns stay true. Other dot commands hold no statement.
 */
export function splitCommand(text: string): { command?: string; statement?: string } {
  const [start, command] = /^\s*\.(explain|analyze)\s+(?=\S)/.exec(text) ?? [];
  if (start) return { command, statement: ' '.repeat(start.length) + text.slice(start.length) };
  return /^\s*(?:\.|(?:help|exit|quit)\s*$)/.test(text) ? {} : { statement: text };
}

/** Whether the text holds nothing but white space and comments. */
export function isEmpty(text: string): boolean {
  for (const { kind } of tokensOf(text, languageOf(text)))
    if (kind !== 'space' && kind !== 'comment') return false;
  return true;
}

/** The text without the semicolon that ends it, which a SPARQL query may not have. */
export function withoutTerminator(text: string): string {
  let [at, end] = [0, text.length];
  for (const token of tokensOf(text, languageOf(text))) {
    if (token.kind === 'other') end = token.text === ';' ? at : text.length;
    at += token.text.length;
  }
  return text.slice(0, end);
}

export function isUpdate(text: string): boolean {
  if (languageOf(text) === 'gizmo') return false;
  for (const word of wordsOf(text, 'sparql')) {
    if (/^[a-z]+$/i.test(word) && !/^(?:PREFIX|BASE|VERSION)$/i.test(word)) {
      return UPDATE_KEYWORD.test(word.toUpperCase());
    }
  }
  return false;
}

/** The same statement on one line, for the history. */
export function onOneLine(text: string): string {
  if (!text.includes('\n')) return text.trim();
  const language = languageOf(splitCommand(text).statement ?? text);
  const tokens = [...tokensOf(text, language)].filter(({ kind }) => kind !== 'comment');
  let [line, previous, gap] = ['', '', ''];
  for (const { kind, text: word } of tokens) {
    if (kind === 'space') {
      gap += word;
      continue;
    }
    // In JavaScript a line break can end a statement.
    const needsSemicolon = language === 'gizmo' && /[\w$)\]"'`]$/.test(previous) && /^[\w$]/.test(word);
    line += gap.includes('\n') && needsSemicolon ? '; ' : gap && ' ';
    line += word.replaceAll('\n', '\\n');
    [previous, gap] = [word, ''];
  }
  return line.trim();
}
