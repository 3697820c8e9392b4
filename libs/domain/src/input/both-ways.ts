import type { Link, ScenarioFile } from '../scenario.js';
import type { References } from './references.js';

type StatedLink = Link & Pick<ScenarioFile['links'][number], 'bothWays'>;

const backId = (id: string) => `${id}-back`;

export function checkBothWays(links: readonly StatedLink[], references: References): void {
  const ids = new Set(links.map(({ id }) => id));
  links.forEach(({ id, bothWays, departures }, row) => {
    if (!bothWays) return;
    const field = `links[${row}].bothWays`;
    if (ids.has(backId(id)))
      references.refuse(field, `its way back would be ${JSON.stringify(backId(id))}, which is another link's id`);
    if (departures) references.refuse(field, 'departures are those of one end; state each way as a link of its own');
  });
}

/** Makes two links of each that is stated for both ways, so that all else knows only links of one direction. */
export function oneWayLinks(links: readonly StatedLink[]): Link[] {
  return links.flatMap(({ bothWays, ...link }) => {
    if (!bothWays) return [link];
    const { id, from, to, path } = link;
    return [link, { ...link, id: backId(id), from: to, to: from, ...(path && { path: path.toReversed() }) }];
  });
}
