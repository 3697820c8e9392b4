import { experimentSchema } from '#domain';
import { Draft } from './draft.js';
import { withOffsets } from './drafting.js';
import { isObject } from './reading.js';
import { mapParts, shapeOf } from './shape.js';
import { EVENT_SHAPES } from './tables/event-table.js';

export { withOffset } from './times.js';

const EXPERIMENT = shapeOf(experimentSchema);

/** An experiment whose times are spelt as in a scenario, with each in RFC 3339. */
export function withExperimentOffsets(value: unknown, zone: string | undefined): unknown {
  const draft = new Draft();
  const own = withOffsets(value, EXPERIMENT, zone, draft, []);
  const completed = mapParts(own, EXPERIMENT, (part, _, path) => {
    if (path.at(-2) !== 'addEvents' || !isObject(part)) return part;
    const type = `lifeline.${String(part.type).replace(/^lifeline\./, '')}`;
    return withOffsets(part, EVENT_SHAPES.get(type), zone, draft, path);
  });
  draft.settle([]);
  return completed;
}
