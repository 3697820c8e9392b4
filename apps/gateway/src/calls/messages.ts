import { byId } from '#collections';
import {
  placeNames,
  directionOf,
  type Instruction,
  isolated,
  isEmptyLoad,
  type Language,
  type Load,
  localeOf,
  sameLoad,
  type Scenario,
} from '#domain';
import { type Difference, subjectOf, timeOf } from './differences.js';
import { PHRASES } from './phrases.js';

/** Writes differences as plain text for a text message, or to be read out. Orders to stop or turn come first. */
export function messageWriter(scenario: Scenario, language: Language): (name: string, lines: Difference[]) => string {
  const words = PHRASES[language];
  const { comma, colon } = words;
  const isRightToLeft = directionOf(language) === 'rtl';
  const [links, placeName] = [byId(scenario.links), placeNames(scenario)];
  const { timeZone = 'UTC' } = scenario;
  const day = new Intl.DateTimeFormat(localeOf(language), { timeZone, day: 'numeric', month: 'short' });
  const hour = new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle: 'short' });

  const apart = (text: string) => isolated(text, directionOf(language));
  const when = ({ time }: Instruction) =>
    time === null
      ? words.unknownTime
      : `${day.format(new Date(time))} ${apart(hour.format(new Date(time)) + (scenario.timeZone ? '' : ' UTC'))}`;
  // No separator of thousands, which is a decimal mark in half of these languages.
  const cargo = (load: Load) =>
    Object.entries(load)
      .map(([unit, count]) => apart(`${count} ${unit}`))
      .join(comma) || words.nothing;
  const endsOf = ({ link = '' }: Instruction) => {
    const { from = link, to = link } = links.get(link) ?? {};
    return [apart(placeName(from)), apart(placeName(to))] as const;
  };
  const former = (text: string) => ` (${words.was}${colon}${text})`;

  function order({ status, was, is }: Difference): string[] {
    if (!is || status === 'same') return [];
    if (is.kind === 'recall' || is.kind === 'wait') return [words[is.kind](...endsOf(is))];
    return was && was.kind !== is.kind ? [words.goOn(endsOf(is)[1])] : [];
  }

  function detail(line: Difference): string[] {
    const { status, was } = line;
    const subject = subjectOf(line);
    if (line.is?.kind === 'recall') return [];
    const time = when(subject) + (was && timeOf(was) !== timeOf(subject) ? former(when(was)) : '');
    const isRestated = (part: 'load' | 'unload') => was && was.kind !== 'recall' && !sameLoad(was[part], subject[part]);
    const amount = (part: 'load' | 'unload') =>
      cargo(subject[part]) + (was && isRestated(part) ? former(cargo(was[part])) : '');
    const opening = words[status] + colon + time + comma;
    if (subject.kind === 'arrival' || subject.kind === 'loading')
      return [`${opening}${words[subject.kind]}${colon}${amount('load')}.`];

    const [from, to] = endsOf(subject);
    const sentences = [opening + words.leg(from, to)];
    if (status === 'cancelled') return [`${sentences[0]}.`];
    const roads = subject.detour?.map(apart).join(comma);
    if (subject.detour) sentences.push(words.detour + (roads ? colon + roads : ''));
    else if (was?.detour) sentences.push(words.noDetour);
    for (const [part, place] of [
      ['load', from],
      ['unload', to],
    ] as const)
      if (!isEmptyLoad(subject[part]) || isRestated(part)) sentences.push(words[part](place) + colon + amount(part));
    return [`${sentences.join('. ')}.`];
  }

  return (name, lines) => {
    const [cancelled, others] = [true, false].map((is) =>
      lines.filter(({ status }) => (status === 'cancelled') === is),
    );
    const text = [apart(name) + colon.trimEnd(), ...lines.flatMap(order), ...[...cancelled, ...others].flatMap(detail)];
    // A phone takes each line's direction from its first letter.
    return text.map((line) => (isRightToLeft ? `\u200F${line}` : line)).join('\n');
  };
}
