import type { DriverLeg } from '#domain';
import { button, element, notice, paragraph } from '../dom.js';
import { isolated, type Wording } from '../wording.js';
import { type Page, question } from './screen.js';

/** Asks what came off, starting from what should have. */
export function askArrived(page: Page, leg: DriverLeg): HTMLElement {
  const { wording } = page;
  const { text } = wording;
  const { dispatch, recall } = leg;
  const lines = (recall ? [] : leg.unload).map(({ unit, quantity }) => ({
    unit,
    quantity,
    received: counter(wording, text.received, unit, quantity),
    damaged: counter(wording, text.damaged, unit, 0),
    mistake: element('div', {}),
  }));

  const send = () => {
    const counts = lines.map((line) => ({ ...line, came: line.received.read(), broken: line.damaged.read() }));
    const wrong = counts.filter(({ came, broken, mistake }) => {
      const fault = Number.isNaN(came + broken) ? text.wholeNumber : broken > came && text.tooManyDamaged;
      mistake.textContent = '';
      if (fault) mistake.append(notice('bad', fault));
      return fault;
    });
    if (wrong.length) return wrong[0].mistake.scrollIntoView({ block: 'center' });
    // What the driver saw is sent even if unchanged: the plan may have changed while the phone was offline.
    const received = Object.fromEntries(counts.map(({ unit, came }) => [unit, came]));
    const damaged = Object.fromEntries(counts.flatMap(({ unit, broken }) => (broken ? [[unit, broken]] : [])));
    const receipt = counts.length ? { received, damaged } : {};
    page.report({ kind: 'arrived', dispatch, ...(recall && { turnedBack: true }), ...receipt }, leg);
  };

  return question(
    page,
    wording.say('askArrived', { place: recall ? leg.from : leg.to }),
    ...lines.map(({ unit, quantity, received, damaged, mistake }) =>
      element(
        'div',
        { className: 'card', oninput: () => (mistake.textContent = ''), onclick: () => (mistake.textContent = '') },
        element('h3', {}, isolated(unit)),
        paragraph('muted', `${text.expected}: ${wording.number(quantity)}`),
        received.row,
        damaged.row,
        mistake,
      ),
    ),
    button('primary', send, text.send),
  );
}

function counter(wording: Wording, label: string, unit: string, initial: number) {
  const input = element('input', { inputMode: 'numeric', value: String(initial), onfocus: () => input.select() });
  input.setAttribute('aria-label', `${label}: ${unit}`);
  const read = () => readCount(input.value);
  const step = (by: number, sign: string, name: string) => {
    const made = button('', () => (input.value = String(Math.max(0, (read() || 0) + by))), sign);
    made.setAttribute('aria-label', `${name} (${label}: ${unit})`);
    return made;
  };
  const controls = [step(-1, '−', wording.text.fewer), input, step(1, '+', wording.text.more)];
  return { read, row: element('div', { className: 'counter' }, element('span', {}, label), ...controls) };
}

/** An Arabic or Persian keyboard types its own digits. NaN unless it is a whole number. */
function readCount(typed: string): number {
  const digits = typed.trim().replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (digit) => String(digit.charCodeAt(0) % 16));
  return /^\d{1,9}$/.test(digits) ? Number(digits) : NaN;
}
