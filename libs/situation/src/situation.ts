import { Calendar, formatTime, type OperationStatus, type SituationReport } from '#domain';
import type { Operation } from '#operation';
import { blockedOf } from './blocked.js';
import { cargoOf } from './cargo.js';
import { dayOf } from './day.js';
import { needsOf, standingsOf } from './needs.js';
import { outlookOf } from './stock.js';
import { headlineOf, localTime } from './wording.js';

type Status = Pick<OperationStatus, 'now' | 'version' | 'stale'>;

/** The report of one day, by all that is known now. The operation must have its whole history. */
export function situationOf(operation: Operation, { now, version, stale }: Status, wanted?: string): SituationReport {
  const { scenario, endedAt } = operation.conditions;
  const known = Date.parse(now);
  const day = dayOf(
    scenario,
    known,
    wanted ?? (endedAt === undefined ? undefined : dayOf(scenario, operation.progress.clock).day),
  );
  const standings = standingsOf(operation, day);
  const { cargo, tonnes } = cargoOf(operation, day);
  const unweighed = cargo.filter(({ weightKg }) => weightKg === null).map(({ unit }) => unit);
  const plannedUntil = new Calendar(scenario.time).startOf(operation.progress.plannedUntil);
  const endsSooner = operation.progress.plannedUntil < scenario.time.periods && plannedUntil < day.until;
  const local = (time: number) => localTime(formatTime(time), day.timeZone);
  const warnings = [
    unweighed.length > 0 &&
      `No weight is given for ${unweighed.join(', ')}, so the tonnes leave ${unweighed.length > 1 ? 'them' : 'it'} out.`,
    day.basis === 'planned' && `This day is still to come. Its figures are those of plan version ${version}.`,
    day.basis === 'planned' &&
      endsSooner &&
      `The plan reaches only to ${local(plannedUntil)}, so later needs show as short.`,
    endedAt !== undefined && endedAt < day.until && `The operation was ended on ${local(endedAt)}.`,
    stale && 'There is news that the plan does not allow for yet.',
  ].filter((warning) => typeof warning === 'string');
  const report = {
    operation: scenario.id,
    name: scenario.name || scenario.id,
    day: day.day,
    firstDay: day.firstDay,
    lastDay: day.lastDay,
    timeZone: day.timeZone,
    basis: day.basis,
    asOf: formatTime(day.basis === 'so-far' ? known : day.until),
    version,
    tonnes,
    cargo,
    needs: needsOf(operation, standings, day),
    blocked: blockedOf(operation, standings, day),
    ...outlookOf(operation, standings, day),
    warnings,
  };
  return { headline: headlineOf(report), ...report };
}
