import type { Language } from '#domain';
import { type Child, element } from './dom.js';
import { ar } from './messages/ar.js';
import { en, type Messages } from './messages/en.js';
import { es } from './messages/es.js';
import { fr } from './messages/fr.js';
import { pt } from './messages/pt.js';
import { tr } from './messages/tr.js';

// `Intl.DisplayNames` would know the names, but older phones lack it.
export const LANGUAGES: Record<Language, { name: string; messages: Messages }> = {
  en: { name: 'English', messages: en },
  fr: { name: 'Français', messages: fr },
  es: { name: 'Español', messages: es },
  pt: { name: 'Português', messages: pt },
  tr: { name: 'Türkçe', messages: tr },
  ar: { name: 'العربية', messages: ar },
};

/** A name in another script must not reorder the sentence around it. */
export const isolated = (name: string) => element('bdi', {}, name);

/** The page's words, numbers and times in one language. */
export class Wording {
  readonly language: Language;
  readonly text: Messages;
  /** Digits are the same as on the cargo's labels, and dates the same as the dispatcher's. */
  private readonly locale: string;

  /** The first of the wishes that the page can meet, such as `pt-MZ`. */
  constructor(
    wishes: (string | undefined)[],
    private readonly timeZone = 'UTC',
  ) {
    const known = wishes.map((wish) => wish?.split('-')[0] ?? '').find((code) => Object.keys(LANGUAGES).includes(code));
    this.language = (known as Language | undefined) ?? 'en';
    this.text = LANGUAGES[this.language].messages;
    this.locale = `${this.language === 'en' ? 'en-GB' : this.language}-u-ca-gregory-nu-latn`;
  }

  say(message: keyof Messages, names: Record<string, string>): Child[] {
    return this.text[message].split(/\{(\w+)\}/).map((part, index) => (index % 2 ? isolated(names[part]) : part));
  }

  number(value: number): string {
    return value.toLocaleString(this.locale, { useGrouping: false });
  }

  duration(minutes: number): string {
    const [value, unit] = minutes < 60 ? [minutes, 'minute'] : [minutes / 60, 'hour'];
    return value.toLocaleString(this.locale, { style: 'unit', unit, unitDisplay: 'long' });
  }

  /** In the operation's zone, as on the trip sheet. It is named, since the phone's may be another. */
  time(time: string | null): string {
    if (!time) return this.text.unknown;
    const format = (timeZone: string) =>
      new Date(time).toLocaleString(this.locale, {
        day: 'numeric',
        month: 'short',
        hour: '2-digit',
        minute: '2-digit',
        hourCycle: 'h23',
        timeZone,
        timeZoneName: 'short',
      });
    try {
      return format(this.timeZone);
    } catch {
      // An old phone may not know the zone.
      return format('UTC');
    }
  }
}
