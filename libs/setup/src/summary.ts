import { sum } from '#collections';
import type { Setup, SetupPlace, SetupSummary } from '#domain';
import { clockOf } from './clock.js';
import { farPlaces } from './geography.js';

export const isStore = ({ kind }: SetupPlace) => kind !== 'town';

/** People × the kit, rounded up, but for the items whose need the place states itself. */
export function needsOf(place: SetupPlace, { items, shareInNeed }: Setup): SetupSummary['needs'][string] {
  const people = place.people ?? (isStore(place) ? 0 : Math.round((place.population ?? 0) * shareInNeed));
  const needed = items
    .map((item) => ({
      item,
      quantity: place.needs?.[item.key] ?? Math.ceil((people * item.per100People) / 100 - 1e-9),
    }))
    .filter(({ quantity }) => quantity > 0);
  return {
    people,
    items: Object.fromEntries(needed.map(({ item, quantity }) => [item.key, quantity])),
    kg: sum(needed.map(({ item, quantity }) => item.weightKg * quantity)),
  };
}

export function summarise(setup: Setup, now: number): SetupSummary {
  const needs = Object.fromEntries(setup.places.map((place) => [place.key, needsOf(place, setup)]));
  const stores = setup.places.filter(isStore);
  const isUnlimited = stores.some(({ unlimitedStock }) => unlimitedStock);
  const totalOf = (item: string) => ({
    needed: sum(Object.values(needs).map(({ items }) => items[item] ?? 0)),
    stock: isUnlimited ? null : sum(stores.map(({ stock }) => stock?.[item] ?? 0)),
  });
  const { timeZone, start, daylight } = clockOf(setup, now);
  return {
    farPlaces: farPlaces(setup.places),
    needs,
    totals: Object.fromEntries(setup.items.map(({ key }) => [key, totalOf(key)])),
    timeZone,
    start: start.toFormat("yyyy-MM-dd'T'HH:mm"),
    daylight,
  };
}
