import type { DriverLeg } from '#domain';
import { button, element, paragraph } from '../dom.js';
import { isolated } from '../wording.js';
import { type Page, question } from './screen.js';

const DELAY_MINUTES = [30, 60, 120, 240, 480, undefined];

export function askLeft(page: Page, leg: DriverLeg): HTMLElement {
  const { wording } = page;
  const send = () => page.report({ kind: 'left', dispatch: leg.dispatch }, leg);
  return question(page, wording.say('askLeft', { place: leg.from }), button('primary', send, wording.text.send));
}

export function askDelayed(page: Page, leg: DriverLeg): HTMLElement {
  const { wording } = page;
  const { dispatch, arrive, recall } = leg;
  const turnedBack = recall ? true : undefined;
  const answers = DELAY_MINUTES.map((minutes) =>
    button(
      'warn',
      () => page.report({ kind: 'delayed', dispatch, turnedBack, expected: arrive ?? undefined, minutes }, leg),
      minutes ? wording.duration(minutes) : wording.text.unknown,
    ),
  );
  return question(
    page,
    wording.say('askDelayed', { place: recall ? leg.from : leg.to }),
    paragraph('', `${wording.text.expected}: `, isolated(wording.time(arrive))),
    element('div', { className: 'buttons' }, ...answers),
  );
}

export function askBlocked(page: Page, leg: DriverLeg): HTMLElement {
  const { wording } = page;
  return question(
    page,
    wording.say('askBlocked', { from: leg.from, to: leg.to }),
    paragraph('', wording.text.blockedNote),
    button('bad', () => page.report({ kind: 'blocked', dispatch: leg.dispatch }, leg), wording.text.send),
  );
}

/** For a driver who is ahead of the page, or behind it. */
export function askWhichStop(page: Page, legs: DriverLeg[]): HTMLElement {
  const { wording } = page;
  const stops = legs.map(({ dispatch, from, to, recall, arrive, reported }) =>
    button(
      'stop',
      () => page.choose(dispatch),
      isolated(recall ? from : to),
      element('small', {}, isolated(wording.time(arrive)), reported && ` ✓ ${wording.text[reported]}`),
    ),
  );
  return question(page, [wording.text.allStops], ...stops);
}
