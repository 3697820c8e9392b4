import type { DriverLeg } from '#domain';
import { button, type Child, element, notice, paragraph } from '../dom.js';
import { isolated, type Wording } from '../wording.js';
import { askArrived } from './arrival.js';
import { askBlocked, askDelayed, askLeft } from './questions.js';
import type { Page } from './screen.js';

/** One stop, and the buttons to report on the way to it. */
export function stopScreen(page: Page, leg: DriverLeg, isNext: boolean): HTMLElement {
  const parts = leg.recall === 'open' ? recallOf(page, leg) : [...factsOf(page, leg, isNext), buttonsOf(page, leg)];
  const screen = element('section', { className: 'screen' }, ...parts);
  // Its buttons hold the leg, so any change in that must show as a change of the screen.
  screen.dataset.leg = JSON.stringify(leg);
  return screen;
}

function recallOf(page: Page, leg: DriverLeg): Child[] {
  const { wording } = page;
  const acknowledge = () =>
    page.report({ kind: 'acknowledged', dispatch: leg.dispatch, recall: leg.recallId ?? '' }, leg);
  return [
    notice('bad', element('h2', {}, ...wording.say('recall', { place: leg.from }))),
    button('primary', acknowledge, wording.text.acknowledged),
    alreadyThere(page, leg),
  ];
}

/** A recall may reach a phone after the cargo was handed over. */
const alreadyThere = (page: Page, leg: DriverLeg) =>
  button(
    '',
    () => page.open(askArrived(page, { ...leg, recall: null })),
    ...page.wording.say('alreadyThere', { place: leg.to }),
  );

function factsOf(page: Page, leg: DriverLeg, isNext: boolean): Child[] {
  const { wording } = page;
  const { text } = wording;
  const { from, to, via, isDetour, recall, reported } = leg;
  const fact = (name: string, value: string) => [element('dt', {}, name), element('dd', {}, isolated(value))];
  const isLoading = !reported && !recall && leg.load.length > 0;
  return [
    leg.awaitsConfirmation && !leg.hasLeft && notice('warn', text.unconfirmed),
    recall && notice('warn', paragraph('', ...wording.say('recall', { place: from })), alreadyThere(page, leg)),
    isDetour && !recall && notice('warn', element('b', {}, text.detour), isolated(via.join(', '))),
    element(
      'div',
      { className: 'card' },
      paragraph('muted', isNext ? text.nextStop : text.stop),
      element('h2', { className: 'place' }, isolated(recall ? from : to)),
      element(
        'dl',
        {},
        ...(recall ? [] : fact(text.from, from)),
        ...(recall || isDetour || !via.length ? [] : fact(text.via, via.join(', '))),
        ...(recall || reported ? [] : fact(text.leave, wording.time(leg.depart))),
        ...fact(text.arrive, wording.time(leg.arrive)),
      ),
      ...(recall ? [] : cargoList(wording, [text.unload], leg.unload)),
      ...(isLoading ? cargoList(wording, wording.say('load', { place: from }), leg.load) : []),
    ),
  ];
}

function cargoList(wording: Wording, title: Child[], cargo: DriverLeg['load']): Child[] {
  const lines = cargo.map(({ unit, quantity }) =>
    element('li', {}, element('b', {}, wording.number(quantity)), ' ', isolated(unit)),
  );
  return [
    element('h3', {}, ...title),
    lines.length ? element('ul', {}, ...lines) : paragraph('', wording.text.nothing),
  ];
}

function buttonsOf(page: Page, leg: DriverLeg): HTMLElement {
  const { text } = page.wording;
  const { reported, recall, hasLeft } = leg;
  const action = (tone: string, label: string, ask: typeof askLeft, enabled = true) =>
    Object.assign(
      button(tone, () => page.open(ask(page, leg)), label),
      { disabled: !enabled },
    );
  return element(
    'div',
    { className: 'buttons actions' },
    action('primary', text.left, askLeft, !reported && !recall),
    action('good', text.arrived, askArrived),
    // To the planner, a delay means that the vehicle is on its way.
    action('warn', text.delayed, askDelayed, hasLeft && reported !== 'arrived'),
    action('bad', text.blocked, askBlocked),
  );
}
