import type { Language, Load } from '#domain';
import { directionOf, isolated, localeOf } from '../../model/languages.js';
import { offsetAt } from '../../model/times.js';
import { ar } from './sheet-phrases/ar.js';
import { en, type Phrases } from './sheet-phrases/en.js';
import { es } from './sheet-phrases/es.js';
import { fr } from './sheet-phrases/fr.js';
import { pt } from './sheet-phrases/pt.js';
import { tr } from './sheet-phrases/tr.js';

const PHRASES: Record<Language, Phrases> = { en, fr, es, pt, tr, ar };

type Time = string | number;
export type SheetText = ReturnType<typeof sheetText>;

/** The words, figures and times of a printed sheet in one language. */
export function sheetText(language: Language, timeZone = 'UTC') {
  const [words, locale] = [PHRASES[language], localeOf(language)];
  const format = (tag: string, options: Intl.DateTimeFormatOptions) => {
    const dates = new Intl.DateTimeFormat(tag, { timeZone, ...options });
    return (time: Time) => dates.format(new Date(time));
  };
  const day = format(locale, { day: 'numeric', month: 'short' });
  const date = format(locale, { dateStyle: 'long' });
  const hour = format('en-GB', { timeStyle: 'short' });
  const numbers = new Intl.NumberFormat(locale, { maximumFractionDigits: 2 });
  const figure = (value: number) => numbers.format(value < 100 ? value : Math.round(value));
  const name = (text: string) => isolated(text, directionOf(language));
  const list = (parts: (string | false | undefined)[]) => parts.filter(Boolean).join(words.comma);
  const units = (load: Load) => Object.entries(load).map(([unit, count]) => name(`${figure(count)} ${unit}`));
  return {
    language,
    words,
    say: (phrase: keyof Phrases, ...values: (string | number)[]) =>
      words[phrase].replace(/\{(\d)\}/g, (_, index: string) => String(values[Number(index)])),
    /** For what users wrote, which may run the other way than the sheet. */
    name,
    list,
    figure,
    cargo: (load: Load) => list(units(load)),
    kg: (kg: number) => `${figure(kg)} ${words.kg}`,
    km: (km: number) => `${figure(km < 1 ? km : Math.round(km * 10) / 10)} ${words.km}`,
    when: (time: Time) => `${day(time)} ${name(hour(time))}`,
    fullTime: (time: Time) => list([date(time), name(`${hour(time)} ${offsetAt(time)}`)]),
  };
}
