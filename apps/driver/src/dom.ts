export type Child = Node | string | false | null | undefined;

/** Strings become text nodes, so users' text stays text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child): child is Node | string => Boolean(child)));
  return made;
}

export const button = (className: string, onclick: () => void, ...children: Child[]) =>
  element('button', { type: 'button', className, onclick }, ...children);

export const paragraph = (className: string, ...children: Child[]) => element('p', { className }, ...children);

export function notice(tone: 'good' | 'warn' | 'bad', ...children: Child[]): HTMLElement {
  const made = element('section', { className: `notice ${tone}` }, ...children);
  made.setAttribute('role', tone === 'bad' ? 'alert' : 'status');
  return made;
}

/** Leaves alone the parts that look the same, so that a refresh does not take a button from under a finger. */
export function show(region: Element, children: Child[]): void {
  const wanted = Array.from(element('div', {}, ...children).childNodes);
  const shown = Array.from(region.childNodes);
  wanted.forEach((node, index) => {
    if (index >= shown.length) region.append(node);
    else if (!shown[index].isEqualNode(node)) shown[index].replaceWith(node);
  });
  for (const node of shown.slice(wanted.length)) node.remove();
}
