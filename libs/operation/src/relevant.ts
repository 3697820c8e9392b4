import type { Scenario } from '#domain';

/** A scenario without the rows that no plan can depend on: links that no fleet serves, idle fleets, lone places. */
export function relevantPart(scenario: Scenario): Scenario {
  const modes = new Map(scenario.vehicleTypes.map(({ id, mode }) => [id, mode]));
  const serviceOf = ({ base, vehicleType }: Scenario['fleets'][number]) =>
    JSON.stringify([base, modes.get(vehicleType)]);
  const served = new Set(scenario.fleets.map(serviceOf));
  const links = scenario.links.filter(({ from, mode }) => served.has(JSON.stringify([from, mode])));
  const wanted = new Set(links.map(({ from, mode }) => JSON.stringify([from, mode])));
  const inUse = new Set([...links.flatMap(({ from, to }) => [from, to]), ...scenario.demands.map(({ node }) => node)]);
  return {
    ...scenario,
    nodes: scenario.nodes.filter(({ id }) => inUse.has(id)),
    links,
    fleets: scenario.fleets.filter((fleet) => wanted.has(serviceOf(fleet))),
    supplies: scenario.supplies.filter(({ node }) => inUse.has(node)),
  };
}
