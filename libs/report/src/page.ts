import { type Content, html } from './markup.js';

const STYLE = html`<style>
  body {
    margin: 0 auto;
    max-width: 62rem;
    padding: 1.5rem 1rem 4rem;
    font:
      15px/1.45 system-ui,
      sans-serif;
    color: #1c2430;
    background: #fff;
    overflow-wrap: break-word;
  }
  h1 {
    margin: 0;
    font-size: 1.7rem;
  }
  h2 {
    margin: 2rem 0 0.6rem;
    font-size: 1.15rem;
  }
  .remark,
  dt {
    color: #56606e;
  }
  .remark {
    margin: 0.3rem 0 0.8rem;
  }
  .warning {
    padding: 0.5rem 0.8rem;
    border-left: 4px solid #e69f00;
    background: #fff7e6;
  }
  .facts {
    display: flex;
    flex-wrap: wrap;
    gap: 0.6rem;
  }
  .facts div {
    flex: 1 1 auto;
    padding: 0.6rem 0.9rem;
    border-radius: 6px;
    background: #f1f4f8;
  }
  dd {
    margin: 0;
    font-size: 1.25rem;
    font-weight: 600;
  }
  .scroll {
    overflow-x: auto;
  }
  table {
    border-collapse: collapse;
    min-width: 50%;
    font-size: 14px;
    font-variant-numeric: tabular-nums;
  }
  th,
  td {
    padding: 0.25rem 0.9rem 0.25rem 0;
    border-bottom: 1px solid #dde2e9;
    text-align: left;
    vertical-align: top;
  }
  .figure {
    text-align: right;
  }
  th:first-child {
    min-width: 4rem;
    overflow-wrap: anywhere;
  }
  summary {
    cursor: pointer;
    color: #0060a0;
  }
  .bars {
    display: grid;
    grid-template-columns: auto 1fr auto;
    gap: 0.3rem 0.8rem;
    align-items: center;
    max-width: 40rem;
    margin-bottom: 0.8rem;
  }
  .track,
  .track span {
    display: block;
    height: 0.8rem;
    border-radius: 3px;
    background: #e7ebf0;
    print-color-adjust: exact;
  }
  figure {
    margin: 0 0 0.8rem;
    break-inside: avoid;
  }
  figure > svg {
    display: block;
    width: 100%;
    font-size: 13px;
  }
  figcaption {
    font-weight: 600;
  }
  .panels {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(18rem, 1fr));
    gap: 0 1rem;
  }
  .legend {
    display: flex;
    flex-wrap: wrap;
    gap: 0.2rem 1.2rem;
    margin: 0.4rem 0;
    padding: 0;
    list-style: none;
  }
  .legend svg {
    width: 20px;
    height: 20px;
    margin-right: 0.3rem;
    vertical-align: -5px;
  }
</style>`;

/** A page that needs nothing but itself; its policy forbids every script and request. */
export function page(title: string, ...content: Content[]): string {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <title>${title}</title>
        ${STYLE}
      </head>
      <body>
        <main>
          <h1>${title}</h1>
          ${content}
        </main>
      </body>
    </html>`.text;
}
