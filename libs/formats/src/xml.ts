import sax from 'sax';
import { InputError } from '#domain';
import { decodeCodePage } from './code-pages.js';
import { DEEPEST, type Reading } from './reading.js';
import { decodeText, decodeUnicode } from './text.js';

const MOST_ELEMENTS = 2_000_000;
const localName = (name: string) => name.slice(name.indexOf(':') + 1);

/** An element. Names are without their prefixes, which each publisher chooses freely. */
export class XmlElement {
  readonly children: XmlElement[] = [];
  text = '';

  constructor(
    readonly name: string,
    readonly attributes: Record<string, string | undefined> = {},
  ) {}

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  /** The text of the first child of that name, unless it is empty. */
  value(name: string): string | undefined {
    return this.children.find((child) => child.name === name)?.text || undefined;
  }

  /** The elements of these names at any depth. */
  find(...names: string[]): XmlElement[] {
    return this.children.flatMap((child) =>
      names.includes(child.name) ? [child, ...child.find(...names)] : child.find(...names),
    );
  }

  texts(...names: string[]): string[] {
    return this.find(...names).flatMap(({ text }) => text || []);
  }
}

/** The document, whose one child is the root. Entities are never expanded, and nothing is fetched. */
export function readXml(bytes: Uint8Array, { hints }: Reading): XmlElement {
  const declared = /^[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(
    Buffer.from(bytes.subarray(0, 200)).toString('latin1'),
  )?.[1];
  const encoding = hints.encoding ?? (/^utf/i.test(declared ?? '') ? undefined : declared);
  const text = decodeUnicode(bytes) ?? (encoding ? decodeCodePage(bytes, encoding) : decodeText(bytes));

  const parser = sax.parser(true, { strictEntities: true } as sax.SAXOptions);
  const open = [new XmlElement('')];
  const current = () => open[open.length - 1];
  const refuse = (message: string) => {
    throw InputError.at(`line ${parser.line + 1}, column ${parser.column}`, message);
  };
  let count = 0;
  parser.onerror = ({ message }) =>
    refuse(`is not well-formed XML, or is cut off: ${message.split('\n')[0].toLowerCase()}`);
  parser.ondoctype = (doctype) => {
    if (doctype.includes('[')) refuse('declares entities in a DOCTYPE, which are never expanded; remove it');
  };
  parser.onopentag = ({ name, attributes }) => {
    if (open.length > DEEPEST) refuse(`is nested more than ${DEEPEST} deep`);
    if (++count > MOST_ELEMENTS) refuse(`has more than ${MOST_ELEMENTS} elements`);
    const named = Object.entries(attributes as Record<string, string>).map(
      ([key, value]) => [localName(key), value] as const,
    );
    const element = new XmlElement(localName(name), Object.fromEntries(named));
    current().children.push(element);
    open.push(element);
  };
  parser.ontext = parser.oncdata = (piece) => void (current().text += piece);
  parser.onclosetag = () => {
    current().text = current().text.trim();
    open.pop();
  };
  parser.write(text).close();
  return open[0];
}
