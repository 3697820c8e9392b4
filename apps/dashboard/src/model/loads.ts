import { sumOf } from '#collections';
import type { Load } from '#domain';

export { legsByVehicle } from '../../../../libs/domain/src/legs.js';
export { isEmptyLoad, loadWithout, sameLoad, sumOfLoads } from '../../../../libs/domain/src/orders.js';

export const unitsIn = (load: Load) => sumOf(Object.values(load), (count) => count);
