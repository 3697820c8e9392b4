import { expect, it } from '@jest/globals';
import { LANGUAGES as CODES } from '#domain';
import { LANGUAGES, Wording } from './wording.js';

const namesIn = (messages) =>
  Object.fromEntries(
    Object.entries(messages).map(([key, text]) => [
      key,
      String(text)
        .match(/\{\w+\}/g)
        ?.sort(),
    ]),
  );

it.each(CODES)('has every message in %s, with the names that it needs', (language) => {
  expect(namesIn(LANGUAGES[language].messages)).toStrictEqual(namesIn(LANGUAGES.en.messages));
});

it("takes the first language that it knows, and tells times in the operation's zone with Western digits", () => {
  const wording = new Wording([undefined, 'sw-KE', 'ar-SA', 'en'], 'Asia/Damascus');
  expect(wording.language).toBe('ar');
  expect(wording.time('2026-03-01T08:00:00Z')).toMatch(/^1 مارس.*11:00/);
});
