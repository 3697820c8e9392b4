import { DateTime } from 'luxon';
import { listed, type SituationReport } from '#domain';

export const figure = (value: number) => value.toLocaleString('en-US', { maximumFractionDigits: 2 });

/** A few kilograms of medicine must not read as nothing. */
export const tonnage = (tonnes: number) =>
  tonnes.toLocaleString('en-US', tonnes < 1 ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: 1 });

export const counted = (count: number, noun: string) => `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;

const longDate = (day: string) => DateTime.fromISO(day, { locale: 'en' }).toFormat('cccc d LLLL yyyy');

export const localTime = (time: string, zone: string, format = 'd LLL HH:mm') =>
  DateTime.fromISO(time, { zone, locale: 'en' }).toFormat(format);

/** The report's answer: what was delivered, who is short, what is blocked and what runs out. */
export function headlineOf(report: Omit<SituationReport, 'headline'>): string {
  const { day, basis, asOf, timeZone, tonnes, cargo, needs, blocked, runningOut } = report;
  const when = basis === 'so-far' ? `By ${localTime(asOf, timeZone, 'HH:mm')} on` : 'On';
  const [was, is] = { past: ['was', 'was'], 'so-far': ['had been', 'is'], planned: ['is planned to be', 'will be'] }[
    basis
  ];
  const are = basis === 'past' ? 'were' : basis === 'planned' ? is : 'are';
  const verb = (count: number) => (count === 1 ? is : are);

  const unweighed = cargo.filter(({ weightKg, day: moved }) => weightKg === null && moved.delivered);
  const amounts = [
    ...(tonnes.day.delivered ? [`${tonnage(tonnes.day.delivered)} t`] : []),
    ...unweighed.map(({ unit, day: moved }) => `${figure(moved.delivered)} ${unit} of unknown weight`),
  ];
  const none = cargo.some((row) => row.day.delivered) ? '0 t' : 'nothing';

  const places = new Set(needs.filter(({ due }) => due).map(({ node }) => node));
  const short = [
    ...new Map(needs.filter(({ due, met }) => due - met > 1e-6).map(({ node, place }) => [node, place])).values(),
  ];
  const lack = basis === 'so-far' ? "still short of what is due by the day's end" : 'short of what was due';
  const service = short.length
    ? `${listed(short)} ${verb(short.length)} ${basis === 'planned' ? 'short of what is due' : lack}`
    : places.size
      ? `every need due by then ${is} met`
      : `no need ${is} due yet`;

  const lasting = (kind: string) =>
    blocked.filter((entry) => entry.kind === kind && entry.lasts).map(({ what }) => what);
  const [cutOff, closed] = [lasting('cut-off'), lasting('closure')];
  const first = runningOut.at(0);
  const others = runningOut.length > 1 ? `, the first of ${runningOut.length} items` : '';
  const clauses = [
    `${listed(amounts) || none} ${was} delivered`,
    service,
    cutOff.length
      ? `${listed(cutOff)} ${verb(cutOff.length)} cut off`
      : closed.length && `${counted(closed.length, 'closure')} ${verb(closed.length)} in force`,
    first &&
      (Date.parse(first.runsOut) <= Date.parse(asOf)
        ? `the stock of ${first.item} is too small already${others}`
        : `the stock of ${first.item} runs out on ${localTime(first.runsOut, timeZone, 'd LLLL')}${others}`),
  ];
  return `${when} ${longDate(day)}, ${clauses.filter(Boolean).join('; ')}.`;
}
