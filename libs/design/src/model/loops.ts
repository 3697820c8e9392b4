import { sumOf } from '#collections';
import type { Study, StudyLink } from '#domain';
import { lookUp } from '../ids.js';
import { LinkGraph } from '../link-graph.js';

/** Whether sending cargo round in a circle can help: to reach a least flow or fill, or to collect preference. */
export function loopsCanPay(study: Study, wantsPreference: boolean): boolean {
  const graph = new LinkGraph(study.links);
  const pays = (link: StudyLink) => link.minFlow || link.minFill || (wantsPreference && isPreferred(study, link));
  return study.links.some((link) => pays(link) && graph.onLoop(link));
}

const isPreferred = (study: Study, link: StudyLink) =>
  study.modes?.some(({ id, preference }) => id === link.mode && preference);

/** The most size that the study lets a link carry in one stage. */
function linkRoom(study: Study): (link: StudyLink) => number {
  const node = lookUp(study.nodes);
  const roomAt = (id: string, side: 'in' | 'out', mode: string) => {
    const { limit = Infinity, counts = 'in', modes = [mode] } = node(id).capacity ?? {};
    return [side, 'both'].includes(counts) && modes.includes(mode) ? limit : Infinity;
  };
  return ({ from, to, mode, maxFlow = Infinity, maxVehicles = Infinity, vehicleCapacity = 1 }) =>
    Math.min(maxFlow, maxVehicles * vehicleCapacity, roomAt(from, 'out', mode), roomAt(to, 'in', mode));
}

/** A loop that collects preference, and on which nothing limits the flow. */
export function endlessLoop(study: Study, usable: readonly StudyLink[]): StudyLink[] | undefined {
  const room = linkRoom(study);
  const graph = new LinkGraph(usable.filter((link) => room(link) === Infinity));
  const first = graph.links.find((link) => isPreferred(study, link) && graph.onLoop(link));
  return first && [first, ...(graph.shortestWays(first.to, () => 1).get(first.from)?.links ?? [])];
}

/** More size than all the loops that pay can need in one stage, the endless ones apart. */
export function loopAllowance(study: Study, demanded: number, wantsPreference: boolean): number {
  const [link, room] = [lookUp(study.links), linkRoom(study)];
  const vehiclesOn = ({ minVehicles = 0, minFlow = 0, vehicleCapacity = 1 }: StudyLink) =>
    minVehicles + Math.ceil((demanded + minFlow) / vehicleCapacity);
  const partners = study.links.flatMap((one) => (one.balancedWith === undefined ? [] : [one, link(one.balancedWith)]));
  const matched = sumOf(partners, vehiclesOn);
  return sumOf(study.links, (one) => {
    const toFill = one.minFill ? (one.minVehicles ?? 0) + 1 + (partners.includes(one) ? matched : 0) : 0;
    const toCollect = wantsPreference && room(one) < Infinity ? room(one) : 0;
    return (one.minFlow ?? 0) + toFill * (one.vehicleCapacity ?? 0) + toCollect;
  });
}
