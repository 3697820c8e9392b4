import type { TABLE_EVENT_DATA } from '#domain';
import { when } from '../times.js';
import { figure } from '../words.js';
import type { Headlines } from './headlines.js';

const corrected = (name: string, { withdrawn }: { withdrawn?: boolean }) =>
  `${name} ${withdrawn === undefined ? 'corrected' : withdrawn ? 'withdrawn' : 'is in use again'}`;

export const TABLE_HEADLINES: Headlines<keyof typeof TABLE_EVENT_DATA> = {
  'lifeline.item.added': ({ id }) => `New item: ${id}`,
  'lifeline.load-unit.added': ({ id }) => `New load unit: ${id}`,
  'lifeline.container.added': ({ id }) => `New container: ${id}`,
  'lifeline.vehicle-type.added': ({ id }) => `New vehicle type: ${id}`,
  'lifeline.mode.added': ({ id }) => `New mode: ${id}`,
  'lifeline.node.added': ({ id }, { placeName }) => `New place: ${placeName(id)}`,
  'lifeline.link.added': ({ id }, { linkName }) => `New link: ${linkName(id)}`,
  'lifeline.fleet.added': ({ count, vehicleType, base }, { placeName }) =>
    `New fleet: ${count} × ${vehicleType} at ${placeName(base)}`,
  'lifeline.item.corrected': ({ id }) => `Item ${id} corrected`,
  'lifeline.load-unit.corrected': ({ id }) => `Load unit ${id} corrected`,
  'lifeline.container.corrected': ({ id }) => `Container ${id} corrected`,
  'lifeline.vehicle-type.corrected': ({ id }) => `Vehicle type ${id} corrected`,
  'lifeline.mode.corrected': ({ id }) => `Mode ${id} corrected`,
  'lifeline.node.corrected': (data, { placeName }) =>
    data.lat === undefined ? corrected(placeName(data.id), data) : `${placeName(data.id)} moved on the map`,
  'lifeline.link.corrected': (data, { linkName }) => corrected(linkName(data.id), data),
  'lifeline.fleet.corrected': (data) => corrected(`Fleet ${data.id}`, data),
  'lifeline.supply.corrected': ({ quantity, unit, node }, { placeName }) =>
    `The supply of ${unit} at ${placeName(node)} is now ${quantity === undefined ? 'unlimited' : figure(quantity)}`,
  'lifeline.settings.changed': () => 'Settings changed',
  'lifeline.horizon.extended': ({ until }) => `The operation runs until ${when(until)} at least`,
};
