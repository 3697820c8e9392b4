import { formatTime, HOUR_MS, type LifelineEvent, type Quantity, rosterOf, type Stress } from '#domain';
import type { HeardEvent } from '#operation';
import { inTurn } from '../changes/choosing.js';
import { timesWhole } from '../changes/demands.js';
import type { Situation } from '../experiment.js';
import { invented, nowIn, statedBy, withEachEvent } from '../situation.js';
import { RandomStream } from './random-stream.js';
import { exposedFleets, exposedParts, exposedPlaces, LONGEST_HOURS } from './exposure.js';

/** The random numbers of one hazard for one thing. */
type StreamFor = (thing: string) => RandomStream;

/** Adds one draw of the hazards to the news that is to come. */
export function withDisaster(given: Situation, stress: Stress, seed: number, draw: number): Situation {
  const strike = <Hazard>(
    situation: Situation,
    field: string,
    hazards: Hazard[],
    hit: (situation: Situation, hazard: Hazard, streamFor: StreamFor, name: string) => Situation,
  ) =>
    inTurn(situation, `stress.${field}`, hazards, (current, hazard, index) =>
      hit(current, hazard, (thing) => new RandomStream(seed, draw, field, index, thing), `${field} ${index + 1}`),
    );
  const damaged = strike(given, 'outages', stress.outages, withOutages);
  return strike(
    strike(damaged, 'fleetLosses', stress.fleetLosses, withFleetLosses),
    'surges',
    stress.surges,
    withSurges,
  );
}

const withLaterEvents = (situation: Situation, more: HeardEvent[]) => ({
  ...situation,
  tidings: [...situation.tidings, ...more],
});

function timesOf(
  situation: Situation,
  random: RandomStream,
  hazard: { afterHours?: Quantity; repairHours?: Quantity },
) {
  const drawn = (hours: Quantity) => Math.round(Math.min(LONGEST_HOURS, random.draw(hours)) * HOUR_MS);
  const from = nowIn(situation) + drawn(hazard.afterHours ?? 0);
  return { from, until: hazard.repairHours === undefined ? undefined : formatTime(from + drawn(hazard.repairHours)) };
}

function withOutages(
  situation: Situation,
  outage: Stress['outages'][number],
  streamFor: StreamFor,
  name: string,
): Situation {
  const { probability = 0, count, repairKnown = true, underway } = outage;
  const sampled = exposedParts(situation, outage).map(({ thing: part, nearness }) => {
    const random = streamFor(part.id);
    return { part, random, nearness, share: random.next() };
  });
  // A fixed number of them are those whose exponential clocks run out first, and the nearer ones run faster.
  const wait = ({ share, nearness }: (typeof sampled)[number]) => -Math.log1p(-share) / nearness;
  const struck = count
    ? sampled.sort((a, b) => wait(a) - wait(b)).slice(0, count)
    : sampled.filter(({ share, nearness }) => share < probability * nearness);
  const tidings = struck.flatMap(({ part, random }) => {
    const { from, until } = timesOf(situation, random, outage);
    const closure = `${name}: ${part.id}`;
    const data = { ...part.selector, underway, until: repairKnown ? until : undefined };
    const closing = invented(situation, closure, from, 'lifeline.route.closed', data);
    if (repairKnown || !until) return closing;
    return [
      closing,
      invented(situation, `${closure} repaired`, Date.parse(until), 'lifeline.route.reopened', { closure }),
    ];
  });
  return withLaterEvents(situation, tidings);
}

/** Each vehicle has its own number, so that a larger fleet loses the same ones and perhaps more. */
function withFleetLosses(
  situation: Situation,
  loss: Stress['fleetLosses'][number],
  streamFor: StreamFor,
  name: string,
): Situation {
  const tidings = exposedFleets(statedBy(situation), loss).flatMap(({ thing: fleet, nearness }) => {
    const random = streamFor(fleet.id);
    const { from, until } = timesOf(situation, random, loss);
    return rosterOf(fleet, fleet.count)
      .filter(() => random.next() < loss.probability * nearness)
      .map((vehicle) => {
        const data = { fleet: fleet.id, vehicle, available: false, until };
        return invented(situation, `${name}: ${fleet.id} ${vehicle}`, from, 'lifeline.fleet.changed', data);
      });
  });
  return withLaterEvents(situation, tidings);
}

/** A surge multiplies the needs that are not yet due, and whatever is stated of them afterwards. */
function withSurges(given: Situation, surge: Stress['surges'][number], streamFor: StreamFor, name: string): Situation {
  const stated = statedBy(given);
  return exposedPlaces(stated, surge).reduce((situation, { thing: place, nearness }) => {
    const random = streamFor(place.id);
    if (random.next() >= surge.probability * nearness) return situation;
    const [{ from }, times] = [timesOf(situation, random, surge), random.draw(surge.times)];
    const ids = new Set(
      stated.demands
        .filter(({ node, item, due }) => node === place.id && (surge.item ?? item) === item && Date.parse(due) >= from)
        .map(({ id }) => id),
    );
    const updates = statedBy(situation, from)
      .demands.filter(({ id }) => ids.has(id))
      .map(({ id, quantity }) =>
        invented(situation, `${name}: ${id}`, from, 'lifeline.demand.updated', {
          id,
          quantity: timesWhole(quantity, times),
        }),
      );
    const later = withEachEvent(situation, (event): LifelineEvent => {
      if (event.type !== 'lifeline.demand.updated' || Date.parse(event.time) <= from) return event;
      const { id, quantity } = event.data;
      return ids.has(id) && quantity
        ? { ...event, data: { ...event.data, quantity: timesWhole(quantity, times) } }
        : event;
    });
    return withLaterEvents(later, updates);
  }, given);
}
