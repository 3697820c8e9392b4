/** HTML or SVG that is safe to put in a page. Only `html` makes it, so users' text cannot become markup. */
class Markup {
  constructor(readonly text: string) {}
}
export type { Markup };

export type Content = Markup | string | number | false | undefined | Content[];

function rendered(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(rendered).join('');
  if (content === false || content === undefined) return '';
  const text = typeof content === 'number' ? String(Math.round(content * 100) / 100) : content;
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template whose values are escaped. Numbers are taken for coordinates, and keep two decimals. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.map((part, index) => part.replace(/\s*\n\s*/g, ' ') + rendered(values[index])).join(''));
}
