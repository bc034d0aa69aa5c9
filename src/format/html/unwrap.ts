/** What pages put around a script's text to hide it from XML parsers and old browsers, such as `//<![CDATA[`. */
const OPENER = /\s+|<!--|-->|<!\[CDATA\[|\/\/>?|\/\*|\*\//y;
const CLOSERS = ['<!]]>', ']]>', '-->', '//', '/*', '*/', ';'];

/** What a server writes when it has no data. */
const NOTHING = /^(?:null|false|)$/;

/** The JSON of a script, or '' if it has none. Line breaks before it stay, so that its lines keep their numbers. */
export function unwrap(script: string): string {
  let start = 0;
  for (OPENER.lastIndex = 0; OPENER.test(script); ) start = OPENER.lastIndex;
  let json = script.slice(start);
  for (;;) {
    const trimmed = json.trimEnd();
    const closer = CLOSERS.find((mark) => trimmed.endsWith(mark));
    json = trimmed.slice(0, trimmed.length - (closer?.length ?? 0));
    if (!closer) return NOTHING.test(json) ? '' : script.slice(0, start).replace(/[^\r\n]+/g, ' ') + json;
  }
}
