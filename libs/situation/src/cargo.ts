import { ownEntry, sumOf } from '#collections';
import {
  type Dispatch,
  handlingOf,
  legsByVehicle,
  type Load,
  loadWithout,
  type SituationReport,
  sumOfLoads,
  unitsOf,
} from '#domain';
import { dispatchesOf, type Operation } from '#operation';
import type { Day } from './day.js';

type Movement = SituationReport['tonnes']['day'];

const byKind = (figure: (kind: keyof Movement) => number): Movement => ({
  sent: figure('sent'),
  delivered: figure('delivered'),
  damaged: figure('damaged'),
  lost: figure('lost'),
});

/** What moved on the day and up to its end, by load unit and in tonnes. */
export function cargoOf(operation: Operation, day: Day): Pick<SituationReport, 'cargo' | 'tonnes'> {
  const { scenario } = operation.conditions;
  const entries = movementsOf(operation, day.basis === 'planned');
  const since = (from: number) => {
    const within = entries.filter(({ time }) => from <= time && time < day.until);
    const loadOf = (wanted: keyof Movement) =>
      sumOfLoads(within.filter(({ kind }) => kind === wanted).map(({ load }) => load));
    const loads = {
      sent: loadOf('sent'),
      delivered: loadOf('delivered'),
      damaged: loadOf('damaged'),
      lost: loadOf('lost'),
    };
    return (unit: string) => byKind((kind) => ownEntry(loads[kind], unit) ?? 0);
  };
  const [onTheDay, toDate] = [since(day.from), since(-Infinity)];
  // The planner takes a missing weight for 0, which a report must not pass off as a figure.
  const unweighed = new Set(scenario.items.flatMap(({ id, weightKg }) => (weightKg === undefined ? id : [])));
  for (const { id } of scenario.loadUnits ?? []) unweighed.delete(id);
  const cargo = unitsOf(scenario)
    .map(({ id, weightKg }) => ({
      unit: id,
      weightKg: unweighed.has(id) ? null : weightKg,
      day: onTheDay(id),
      toDate: toDate(id),
    }))
    .filter((row) => Object.values(row.toDate).some(Boolean));
  const tonnes = (span: 'day' | 'toDate') =>
    byKind((kind) => sumOf(cargo, (row) => row[span][kind] * (row.weightKg ?? 0)) / 1000);
  return { cargo, tonnes: { day: tonnes('day'), toDate: tonnes('toDate') } };
}

function movementsOf(operation: Operation, withPlanned: boolean): { kind: keyof Movement; time: number; load: Load }[] {
  const { conditions, progress } = operation;
  const all = dispatchesOf(operation);
  const handling = handlingOf(legsByVehicle(conditions.scenario, all));
  const dispatches = withPlanned ? all : progress.departed.map(({ dispatch }) => dispatch);
  const deliveries = [...progress.delivered, ...(withPlanned ? progress.future.deliveries : [])];
  return [
    ...deliveries.map(({ at, load }) => ({ kind: 'delivered' as const, time: Date.parse(at), load })),
    ...dispatches.flatMap((dispatch) => {
      const damaged = dispatch.receipt?.damaged ?? {};
      const lost = loadWithout(dispatch.status === 'lost' ? dispatch.load : (dispatch.lost ?? {}), damaged);
      const time = timeOfFate(operation, dispatch);
      return [
        { kind: 'sent' as const, time: Date.parse(dispatch.depart), load: handling(dispatch).loaded },
        { kind: 'damaged' as const, time, load: damaged },
        { kind: 'lost' as const, time, load: lost },
      ];
    }),
  ];
}

/** When a loss came to light: on arrival, or when it was reported from the road. */
export function timeOfFate({ conditions, progress }: Operation, { id, depart, arrive }: Dispatch): number {
  const fate = conditions.reports.get(id)?.fate;
  if (fate && fate.kind !== 'delayed') return Math.min(fate.at, fate.stated);
  return Math.min(progress.clock, Date.parse(arrive ?? depart));
}
