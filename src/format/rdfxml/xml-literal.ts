import { type Attribute, type Tag, XMLNS } from './xml.ts';

const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
};

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
const byName = (a: Attribute, b: Attribute): number => compare(a.uri, b.uri) || compare(a.local, b.local);

function attributeText(name: string, value: string): string {
  return ` ${name}="${value.replace(/[&<"\t\n\r]/g, (character) => ESCAPES[character])}"`;
}

/** The content of a `parseType="Literal"` element, in exclusive canonical XML with comments. */
export class XmlLiteral {
  text = '';
  /** The namespaces that each open element declares, the innermost last. */
  readonly #scopes: Map<string, string>[] = [];

  /** How many of its elements are open. */
  get depth(): number {
    return this.#scopes.length;
  }

  open(tag: Tag): void {
    const attributes = Object.values(tag.attributes).filter(({ uri }) => uri !== XMLNS);
    const declared = new Map<string, string>();
    for (const { prefix, uri } of [tag, ...attributes.filter(({ prefix }) => prefix !== '')]) {
      const inScope = this.#scopes.findLast((scope) => scope.has(prefix))?.get(prefix) ?? '';
      if (prefix !== 'xml' && uri !== inScope) declared.set(prefix, uri);
    }
    this.#scopes.push(declared);
    this.text += `<${tag.name}`;
    for (const [prefix, uri] of [...declared].sort(([a], [b]) => compare(a, b))) {
      this.text += attributeText(prefix ? `xmlns:${prefix}` : 'xmlns', uri);
    }
    for (const { name, value } of attributes.sort(byName)) this.text += attributeText(name, value);
    this.text += '>';
  }

  close({ name }: Tag): void {
    this.#scopes.pop();
    this.text += `</${name}>`;
  }

  addText(text: string): void {
    this.text += text.replace(/[&<>\r]/g, (character) => ESCAPES[character]);
  }

  addMarkup(markup: string): void {
    this.text += markup;
  }
}
