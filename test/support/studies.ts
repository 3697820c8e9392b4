import { readFileSync } from 'node:fs';
import { solveStudy } from '#design';
import { readStudy } from '#domain';
import { Budget, loadHighs } from '#optimize';

const highs = await loadHighs();

export const inProcess = (seconds = 120) => ({ highs, budget: Budget.of({ deadline: Date.now() + seconds * 1000 }) });

export const readJsonFile = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** A link from its id, as in `a.b.rail`; the mode is road unless it is named. */
export function link(id, fields = {}) {
  const [from, to, mode = 'road'] = id.split('.');
  return { id, from, to, mode, ...fields };
}

/** Ten kits are needed at b, and a has any number. Nodes come from the links, with the fields given by id. */
export function study({ links, nodes = {}, demand = {}, ...rest }) {
  const ids = new Set<string>(['a', 'b', ...links.flatMap(({ from, to }) => [from, to])]);
  return readStudy({
    format: 1,
    kind: 'design',
    id: 'test',
    currency: 'EUR',
    items: [{ id: 'kit' }],
    nodes: [...ids].map((id) => ({ id, ...(Object.hasOwn(nodes, id) && nodes[id]) })),
    links,
    supplies: demand.origin ? [] : [{ node: 'a', item: 'kit' }],
    demands: [{ id: 'kits', node: 'b', item: 'kit', quantity: 10, ...demand }],
    ...rest,
  });
}

export const solve = (parts) => solveStudy(study(parts), inProcess());
