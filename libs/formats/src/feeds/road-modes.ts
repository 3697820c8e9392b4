import { InputError, unknownName } from '#domain';
import { quoted } from '../reading.js';
import type { FeedContext } from './notice.js';
import { wordsOf } from './road-names.js';

// Modes are any text. One that is not known to leave the road is taken to use it: closing too much is the safer mistake.
const ON_ROAD = /\b(rd|hwy|roads|\w*trucks?|trucking|lorry|lorries|vans?|bus|buses|pickups?|bowsers?|karayolu)\b/;
const OFF_ROAD =
  /\b(air(craft|lift|planes?|drop|freight|cargo|bridge|ways?|line|ship|borne)?|planes?|seaplane|aeroplane|heli\w*|drones?|uav|flights?|rail\w*|trains?|sea(lift|freight|way)?|ships?|shipping|boats?|barges?|ferry|ferries|water(ways?|borne)?|river|ocean|maritime|vessels?|pipeline|hava\w*|deniz\w*|demiryolu)\b/;
// A water tanker drives, and a sea tanker does not.
const CARRIES_WATER = /\bwater (tank\w*|carts?|deliver\w*|convoy|supply|distribution)\b/;

const leavesRoad = (words: string) => OFF_ROAD.test(words) && !ON_ROAD.test(words) && !CARRIES_WATER.test(words);

/** The modes whose links a road closure stops. Notes say where a name left room for doubt. */
export function roadModesOf({ scenario, mapping, note }: FeedContext): string[] {
  const modes = [...new Set(scenario.links.map(({ mode }) => mode))];
  for (const mode of [mapping, ...(mapping.hazards ?? [])].flatMap((part) => part.modes ?? []))
    if (!modes.includes(mode)) throw InputError.at('mapping: modes', unknownName('mode', mode, modes));
  if (mapping.modes) return mapping.modes;
  const remedy = 'list those that do as modes in a mapping';
  return modes.filter((mode) => {
    const words = wordsOf(mode);
    if (leavesRoad(words)) {
      if (words.includes(' ')) note(`the mode ${quoted(mode)} is taken to be off-road; if it uses roads, ${remedy}`);
      return false;
    }
    if (!ON_ROAD.test(words) || OFF_ROAD.test(words))
      note(`the mode ${quoted(mode)} is taken to use roads; if it does not, ${remedy}`);
    return true;
  });
}
