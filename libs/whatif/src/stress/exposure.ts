import { InputError, kmToCourse, type Scenario, type Stress, unknownName } from '#domain';
import type { Situation } from '../experiment.js';
import { type Part, partsOf } from '../parts.js';
import { statedBy } from '../situation.js';

// A long tail may not leave the calendar.
export const LONGEST_HOURS = 1e6;

type Hazard = Pick<Stress['outages'][number], 'epicentre' | 'only'>;

/** A thing that a hazard can strike, and the factor that its distance puts on the chance. */
export interface Exposed<Thing> {
  thing: Thing;
  nearness: number;
}

export function exposedParts(situation: Situation, outage: Stress['outages'][number]): Exposed<Part>[] {
  const { of: kind = 'links', mode, count = 0 } = outage;
  checkMode(statedBy(situation).links, mode);
  const parts = exposed(kind.slice(0, -1), partsOf(situation, kind, mode), outage, ({ lines }) => lines);
  if (count > parts.length) throw InputError.at('count', `is more than the ${parts.length} ${kind} that it can strike`);
  return parts;
}

export function exposedFleets(scenario: Scenario, loss: Stress['fleetLosses'][number]) {
  checkMode(scenario.vehicleTypes, loss.mode);
  const types = scenario.vehicleTypes.filter(({ mode }) => (loss.mode ?? mode) === mode).map(({ id }) => id);
  const fleets = scenario.fleets.filter(({ vehicleType }) => types.includes(vehicleType));
  return exposed('fleet', fleets, loss, ({ base }) => placeOf(scenario, base));
}

export function exposedPlaces(scenario: Scenario, surge: Stress['surges'][number]) {
  const items = scenario.items.map(({ id }) => id);
  if (surge.item !== undefined && !items.includes(surge.item))
    throw InputError.at('item', unknownName('item', surge.item, items));
  const needy = new Set(scenario.demands.filter(({ item }) => (surge.item ?? item) === item).map(({ node }) => node));
  const places = scenario.nodes.filter(({ id }) => needy.has(id));
  return exposed('place with a demand', places, surge, ({ id }) => placeOf(scenario, id));
}

function placeOf({ nodes }: Scenario, node: string): number[][][] {
  return [
    nodes.flatMap(({ id, lon, lat }) => (id === node && lon !== undefined && lat !== undefined ? [[lon, lat]] : [])),
  ];
}

function checkMode(rows: { mode: string }[], mode: string | undefined): void {
  const modes = new Set(rows.map((row) => row.mode));
  if (mode !== undefined && !modes.has(mode)) throw InputError.at('mode', unknownName('mode', mode, modes));
}

function exposed<Thing extends { id: string }>(
  kind: string,
  things: Thing[],
  { only, epicentre }: Hazard,
  coursesOf: (thing: Thing) => number[][][],
): Exposed<Thing>[] {
  const ids = things.map(({ id }) => id);
  if (!ids.length) throw InputError.at('', `there is no ${kind} for it to strike`);
  only?.forEach((id, index) => {
    if (!ids.includes(id)) throw InputError.at(`only[${index}]`, unknownName(kind, id, ids));
  });
  return things
    .filter(({ id }) => only?.includes(id) ?? true)
    .map((thing) => {
      if (!epicentre) return { thing, nearness: 1 };
      const km = coursesOf(thing).reduce((least, course) => Math.min(least, kmToCourse(epicentre, course)), Infinity);
      if (km === Infinity)
        throw InputError.at(
          'epicentre',
          `${JSON.stringify(thing.id)} has no coordinates; add them, or narrow it with "only"`,
        );
      return { thing, nearness: 0.5 ** (km / epicentre.halfKm) };
    });
}
