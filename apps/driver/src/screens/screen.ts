import type { DriverLeg } from '#domain';
import { button, type Child, element } from '../dom.js';
import type { Tap } from '../session.js';
import type { Wording } from '../wording.js';

/** What every screen may use. */
export interface Page {
  wording: Wording;
  /** Shows a question in place of the stop, until it is answered or `close` is called. */
  open: (question: HTMLElement) => void;
  close: () => void;
  report: (tap: Tap, road: Pick<DriverLeg, 'from' | 'to'>) => void;
  /** Shows another stop than the next, by its dispatch. */
  choose: (dispatch: string) => void;
  dismiss: (report: string) => void;
}

export function question(page: Page, title: Child[], ...children: Child[]): HTMLElement {
  const back = button('', page.close, page.wording.text.back);
  return element('section', { className: 'question' }, element('h2', { tabIndex: -1 }, ...title), ...children, back);
}
