import type { Load } from '#domain';
import { sum } from './lists.js';

export { legsByVehicle } from '../../../../libs/domain/src/legs.js';
export { isEmptyLoad, loadWithout, sameLoad, sumOfLoads } from '../../../../libs/domain/src/orders.js';

export const unitsIn = (load: Load) => sum(Object.values(load), (count) => count);
