import { type Changes, EventValidator, InputError } from '#domain';
import type { Situation } from '../experiment.js';
import { eventsOf } from '../situation.js';
import { at, inTurn } from './choosing.js';
import { changeDemands, chosenDemands, inInstalments } from './demands.js';
import { addEvent, dropEvents, shiftEvents } from './events.js';
import { changeFleets, changeLinks, changeVehicleTypes } from './network.js';
import { changeStock } from './stock.js';

/** Makes every change but those of priorities, which steer the planner and leave the situation alone. */
export function withChanges(given: Situation, changes: Changes): Situation {
  const { periods, instalments } = changes;
  if (given.progress && (periods ?? instalments))
    throw InputError.at(periods ? 'periods' : 'instalments', 'cannot change at a fork');
  // It would also change the price of the trips that have left.
  if (given.progress && changes.vehicleTypes) throw InputError.at('vehicleTypes', 'cannot change at a fork');
  const { scenario } = given;
  let situation = periods ? { ...given, scenario: { ...scenario, time: { ...scenario.time, periods } } } : given;
  situation = inTurn(situation, 'dropEvents', changes.dropEvents, dropEvents);
  situation = inTurn(situation, 'shiftEvents', changes.shiftEvents, shiftEvents);
  situation = inTurn(situation, 'addEvents', changes.addEvents, addEvent);
  if (changes.dropEvents ?? changes.addEvents) checkEvents(situation, given);
  if (instalments) situation = at('instalments', () => inInstalments(situation, instalments));
  situation = inTurn(situation, 'demands', changes.demands, changeDemands);
  situation = inTurn(situation, 'links', changes.links, changeLinks);
  situation = inTurn(situation, 'vehicleTypes', changes.vehicleTypes, changeVehicleTypes);
  situation = inTurn(situation, 'fleets', changes.fleets, changeFleets);
  return inTurn(situation, 'stock', changes.stock, changeStock);
}

/** By demand id: the factor on its priority. */
export function priorityFactors(situation: Situation, { priorities }: Changes): Map<string, number> {
  return inTurn(new Map<string, number>(), 'priorities', priorities, (factors, change) => {
    for (const id of chosenDemands(situation, change)) factors.set(id, (factors.get(id) ?? 1) * change.times);
    return factors;
  });
}

/** An added event may name what is not there, and so may one whose predecessor was dropped. */
function checkEvents(situation: Situation, before: Situation): void {
  const validator = new EventValidator(situation.scenario, eventsOf(situation));
  const old = new Set(eventsOf(before).map(({ id }) => id));
  for (const { event } of situation.tidings) {
    const place = `${old.has(event.id) ? 'dropEvents: without them,' : 'addEvents:'} event ${JSON.stringify(event.id)}`;
    at(place, () => validator.check(event), ': ');
  }
}
