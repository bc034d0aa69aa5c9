import { type Child, span } from '../dom.ts';

/** Controls, and characters that have no shape or that reorder their neighbours. */
const UNSEEN = /([\p{Cc}\u00ad\u200b\u200e\u200f\u2028-\u202e\u2060-\u2069\ufeff])/u;

function escapeOf(character: string): string {
  const escaped = JSON.stringify(character).slice(1, -1);
  return escaped === character ? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}` : escaped;
}

/** The start of a text, with an ellipsis if there is more. No character is split. */
export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Text in which each unseen character, other than those in `kept`, stands as a marked escape. */
export function visibleText(text: string, kept = ''): HTMLElement {
  const parts = text
    .split(UNSEEN)
    .map((part, at): Child => (at % 2 === 0 || kept.includes(part) ? part : span('escape', escapeOf(part))));
  const view = span(/^\s|\s$|^$/.test(text) ? 'text quoted' : 'text');
  for (const part of parts) if (part) view.append(part);
  view.dir = 'auto';
  return view;
}
