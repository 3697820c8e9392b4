import { at } from './valley.js';

/** One of a dispatch's vehicles, named in either of the ways that a report may. */
export function vehicleOn({ id, splitFrom = id, manifests = [] }, roll) {
  return { dispatch: roll % 2 ? splitFrom : id, vehicle: manifests.at((roll >> 1) % manifests.length)?.vehicle };
}

/** A count of one unit of a load: short, full or over, and at times with damage. */
export function receiptFor(load, roll) {
  const units = Object.keys(load ?? {});
  const unit = units.at(roll % units.length) ?? 'kit';
  const received = (roll >> 2) % ((load?.[unit] ?? 0) + 3);
  return {
    ...(roll % 7 && { received: { [unit]: received } }),
    ...((roll % 3 === 0 || roll % 7 === 0) && { damaged: { [unit]: Math.min(received, 1 + (roll % 2)) } }),
  };
}

const onVehicle = (verb, details) => (dispatch, roll, hours) => [
  `dispatch.${verb}`,
  { ...vehicleOn(dispatch, roll), ...details(roll >> 2, hours, dispatch) },
];
const lately = (roll, hours) => roll % 2 && { at: at(Math.max(0, hours - (roll % 5) / 2)) };

/** Each makes an event's type and data from a dispatch of the plan, a number that settles the details, and the hour. */
export const REPORT_MOVES = {
  vehicleLeft: onVehicle('departed', (roll, hours) => ({
    ...lately(roll, hours),
    ...(roll % 5 === 0 && { load: { kit: 1 + (roll % 3) } }),
  })),
  vehicleLate: onVehicle('delayed', (roll, hours) => roll % 3 && { arrive: at(hours + 1 + (roll % 4)) }),
  vehicleTurned: onVehicle('delayed', (roll, hours) => ({
    turnedBack: roll % 5 > 0,
    ...(roll % 2 && { arrive: at(hours + 1) }),
  })),
  vehicleLost: onVehicle('lost', (roll) => roll % 2 && { load: { kit: 1 } }),
  vehicleArrived: onVehicle('arrived', (roll, hours) => ({ ...lately(roll, hours), wholeTrip: roll % 5 === 0 })),
  vehicleReceipt: onVehicle('arrived', (roll, hours, { load }) => ({
    ...lately(roll, hours),
    ...receiptFor(load, roll),
  })),
  receipt: ({ id, splitFrom = id, load }, roll, hours) => [
    'dispatch.arrived',
    { dispatch: splitFrom, ...lately(roll >> 3, hours), ...receiptFor(load, roll) },
  ],
};
