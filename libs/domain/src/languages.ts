// This file imports nothing, so that a small page can bundle it.

/** The languages of printed sheets, ready messages and the driver's page. */
export const LANGUAGES = ['en', 'fr', 'es', 'pt', 'tr', 'ar'] as const;
export type Language = (typeof LANGUAGES)[number];

export const directionOf = (language: Language) => (language === 'ar' ? 'rtl' : 'ltr');

/** For `Intl`. Digits stay Western in Arabic, as they are on phones and number plates. */
export const localeOf = (language: Language) => (language === 'en' ? 'en-GB' : `${language}-u-nu-latn`);

/** A language's name, by default in that language itself. */
export function languageName(language: Language, within: Language = language): string {
  const name = new Intl.DisplayNames(within, { type: 'language' }).of(language) ?? language;
  return name[0].toUpperCase() + name.slice(1);
}

const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;

/** Where directions mix, a name or a number would otherwise trade places with those beside it. */
export function isolated(text: string, within: 'ltr' | 'rtl' = 'ltr'): string {
  return within === 'rtl' || RIGHT_TO_LEFT.test(text) ? `\u2068${text}\u2069` : text;
}
