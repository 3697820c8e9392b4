import { button, type Child, element, notice, paragraph, show } from './dom.js';
import { currentLeg, withReports } from './progress.js';
import { blockedRoadNotice, connectionNotice, refusalNotice } from './screens/notices.js';
import { askWhichStop } from './screens/questions.js';
import type { Page } from './screens/screen.js';
import { stopScreen } from './screens/stop.js';
import { Session } from './session.js';
import type { PhoneStorage } from './storage.js';
import { isolated, LANGUAGES, Wording } from './wording.js';

const [header, main, footer] = ['header', 'main', 'footer'].map((tag) => document.getElementsByTagName(tag)[0]);

const DOUBLE_TAP_MS = 400;
let unlocking: number | undefined;

/** The second half of a double tap must not press what has taken the button's place. */
function enterScreen(): void {
  scrollTo(0, 0);
  main.setAttribute('data-locked', '');
  clearTimeout(unlocking);
  unlocking = window.setTimeout(() => main.removeAttribute('data-locked'), DOUBLE_TAP_MS);
}

/** Decides what is on the screen. */
export class App {
  session?: Session;
  private sheetLanguage?: string;
  private question?: HTMLElement;
  private chosen?: string;

  constructor(private readonly storage: PhoneStorage) {}

  /** The fragment is the key, and after a dot the language of the sheet. */
  start(fragment: string): void {
    const [, key = this.storage.saved.key, language] = /^#([\w-]+)(?:\.(\w+))?/.exec(fragment) ?? [];
    this.session = key ? new Session(key, this.storage, () => this.render()) : undefined;
    this.sheetLanguage = language;
    this.showStop(undefined);
  }

  private showStop(dispatch: string | undefined): void {
    this.chosen = dispatch;
    this.question = undefined;
    this.render();
    enterScreen();
  }

  private render(): void {
    const itinerary = this.session?.itinerary;
    const wishes = [this.storage.saved.language, this.sheetLanguage, ...navigator.languages];
    const wording = new Wording(wishes, itinerary?.timeZone);
    const { language, text } = wording;
    Object.assign(document.documentElement, { lang: language, dir: language === 'ar' ? 'rtl' : 'ltr' });
    show(header, [element('h1', {}, isolated(itinerary?.vehicle ?? 'Lifeline')), this.languageChoice(wording)]);
    show(footer, [itinerary && paragraph('', isolated(itinerary.operation)), paragraph('', text.translated)]);
    if (!itinerary) this.question = undefined;
    // News must not wipe out what the driver is typing.
    if (!this.question) show(main, this.content(this.pageFor(wording)));
  }

  private content(page: Page): Child[] {
    const { session } = this;
    const { text } = page.wording;
    if (!session) return [notice('warn', text.noKey)];
    const { outbox } = this.storage.saved;
    const itinerary = session.itinerary && withReports(session.itinerary, outbox);
    const notices = element(
      'div',
      { className: 'notices' },
      connectionNotice(page, session),
      ...outbox.map((entry) => refusalNotice(page, entry)),
      ...(itinerary?.blockedRoads ?? []).map((road) => blockedRoadNotice(page, road)),
    );
    if (!itinerary) return [notices];
    const { legs } = itinerary;
    const next = currentLeg(legs);
    const shown = (next?.recall !== 'open' && legs.find(({ dispatch }) => dispatch === this.chosen)) || next;
    const listStops = () =>
      page.open(askWhichStop(page, withReports(session.itinerary ?? itinerary, this.storage.saved.outbox).legs));
    return [
      notices,
      shown ? stopScreen(page, shown, shown === next) : element('h2', { className: 'card' }, text.noTrip),
      legs.some((leg) => leg !== shown) && button('', listStops, text.allStops),
    ];
  }

  private pageFor(wording: Wording): Page {
    return {
      wording,
      open: (question) => {
        this.question = question;
        main.textContent = '';
        main.append(question);
        enterScreen();
        question.querySelector('h2')?.focus();
      },
      close: () => this.showStop(this.chosen),
      choose: (dispatch) => this.showStop(dispatch),
      dismiss: (report) => void this.session?.dismiss(report),
      report: (tap, road) => {
        // The buttons go at once, so that a second tap makes no second report.
        main.textContent = '';
        void this.session?.report(tap, road).then(() => this.showStop(undefined));
      },
    };
  }

  private languageChoice({ language, text }: Wording): HTMLElement {
    const options = Object.entries(LANGUAGES).map(([value, { name }]) =>
      element('option', { value, lang: value, defaultSelected: value === language }, name),
    );
    const onchange = () =>
      void this.storage
        .change((saved) => ({ ...saved, language: choice.value }))
        .then(() => this.showStop(this.chosen));
    const choice: HTMLSelectElement = element('select', { onchange }, ...options);
    choice.setAttribute('aria-label', text.language);
    return choice;
  }
}
