import { type Content, html, type Markup } from './markup.js';

/** A table as text, for a terminal or a page. */
export interface Sheet {
  title: string;
  header: string[];
  rows: string[][];
}

const ROWS_UNFOLDED = 15;
const FIGURE = /^([≈≤±+−-]? ?[+−-]?[\d,.]+[%×]?( ?[(±]| to | points$|$)|–?$|not )/;

export const section = (title: string, ...content: Content[]) =>
  html`<section>
    <h2>${title}</h2>
    ${content}
  </section>`;

export const remark = (text: string) => html`<p class="remark">${text}</p>`;

export const warning = (text: string) => html`<p class="warning">${text}</p>`;

export function facts(entries: { label: string; value: string }[]): Markup {
  return html`<dl class="facts">
    ${entries.map(
      ({ label, value }) =>
        html`<div>
          <dt>${label}</dt>
          <dd>${value}</dd>
        </div>`,
    )}
  </dl>`;
}

/** Columns of figures are set to the right, and a long table is folded. */
export function table({ header, rows }: Omit<Sheet, 'title'>, { fold = true } = {}): Markup {
  const sides = header.map((_, column) => (rows.every((row) => FIGURE.test(row[column])) ? 'figure' : 'text'));
  const head = header.map((cell, column) => html`<th scope="col" class="${sides[column]}">${cell}</th>`);
  const body = rows.map(
    (row) =>
      html`<tr>
        ${row.map((cell, column) => html`<td class="${sides[column]}">${cell}</td>`)}
      </tr>`,
  );
  const whole = html`<div class="scroll" tabindex="0">
    <table>
      <thead>
        <tr>
          ${head}
        </tr>
      </thead>
      <tbody>
        ${body}
      </tbody>
    </table>
  </div>`;
  if (!fold || rows.length <= ROWS_UNFOLDED) return whole;
  return html`<details>
    <summary>Show all ${rows.length.toLocaleString('en-US')} rows</summary>
    ${whole}
  </details>`;
}

/** Shares from 0 to 1, each as a bar. */
export function bars(entries: { label: string; share: number; text: string; colour?: string }[]): Markup {
  const rows = entries.map(({ label, share, text, colour = '#0072b2' }) => {
    const width = 100 * Math.min(1, Math.max(0, share));
    return html`<span>${label}</span
      ><span class="track"><span style="width:${width}%;background:${colour}"></span></span><span>${text}</span>`;
  });
  return html`<div class="bars">${rows}</div>`;
}
