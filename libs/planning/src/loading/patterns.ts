import { type Counts, dot, fitting, isEmpty, type Stowage } from './hold.js';

/** One way to fill a hold or, where the vehicle's own limit binds, a whole vehicle. */
export interface Pattern {
  holds: Counts[];
  load: Counts;
}

const MOST_LOADS = 3000;
const MOST_PATTERNS = 150;

/** Every pattern with no room for one more unit, or undefined where there are too many to be of use. */
export function fullPatterns(stowage: Stowage): Pattern[] | undefined {
  const holdLoads = allHoldLoads(stowage);
  if (!holdLoads) return undefined;
  const byHolds = stowage.vehicleBinds ? allVehicleLoads(stowage, holdLoads) : [holdLoads];
  const known = new Set<string>();
  const patterns = byHolds?.flatMap((loads) => {
    for (const { load } of loads) known.add(load.join());
    return loads.filter(({ load }) => load.every((count, unit) => !known.has(load.with(unit, count + 1).join())));
  });
  return patterns && patterns.length <= MOST_PATTERNS ? patterns : undefined;
}

function allHoldLoads({ slots, kg, m3, alone, holdSlots, holdKg, holdM3 }: Stowage): Pattern[] | undefined {
  let loads: Counts[] = [alone.map(() => 0)];
  for (const unit of alone.keys()) {
    // A unit that takes no room rides along in any pattern.
    if (!alone[unit] || alone[unit] === Infinity) continue;
    const extended: Counts[] = [];
    for (const load of loads) {
      const most = Math.min(
        fitting(slots[unit], holdSlots - dot(load, slots)),
        fitting(kg[unit], holdKg - dot(load, kg)),
        fitting(m3[unit], holdM3 - dot(load, m3)),
      );
      if (extended.length + most > MOST_LOADS) return undefined;
      for (let count = 0; count <= most; count++) extended.push(load.with(unit, count));
    }
    loads = extended;
  }
  return loads.filter((load) => !isEmpty(load)).map((load) => ({ holds: [load], load }));
}

/** The loads that need one hold, those that need two, and so on. */
function allVehicleLoads(stowage: Stowage, holdLoads: Pattern[]): Pattern[][] | undefined {
  const { kg, m3, holdsPerVehicle, vehicleKg, vehicleM3 } = stowage;
  const seen = new Set(holdLoads.map(({ load }) => load.join()));
  const byHolds = [holdLoads];
  for (let last = holdLoads; byHolds.length < holdsPerVehicle && last.length; byHolds.push(last)) {
    if (seen.size > MOST_LOADS || last.length * holdLoads.length > 20 * MOST_LOADS) return undefined;
    last = last.flatMap((pattern) =>
      holdLoads.flatMap((hold) => {
        const load = pattern.load.map((count, unit) => count + hold.load[unit]);
        if (seen.has(load.join()) || !fitting(dot(load, kg), vehicleKg) || !fitting(dot(load, m3), vehicleM3))
          return [];
        seen.add(load.join());
        return [{ holds: [...pattern.holds, hold.load], load }];
      }),
    );
  }
  return byHolds;
}
