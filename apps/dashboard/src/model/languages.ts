import { languageName, LANGUAGES } from '../../../../libs/domain/src/languages.js';

export { directionOf, isolated, localeOf } from '../../../../libs/domain/src/languages.js';

export const languageOf = (code: string | null) => LANGUAGES.find((language) => language === code);

export const LANGUAGE_OPTIONS = LANGUAGES.map(
  (language) =>
    [language, language === 'en' ? 'English' : `${languageName(language, 'en')} (${languageName(language)})`] as const,
);
