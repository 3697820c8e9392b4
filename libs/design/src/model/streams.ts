import { groupBy, sumOf } from '#collections';
import type { Study, StudyDemand, StudyItem, StudyLink, StudySupply } from '#domain';
import { keyOf } from '../ids.js';
import { LinkGraph } from '../link-graph.js';
import { demandsIn, type Stage, stagesOf } from '../stages.js';

/** Cargo that the model follows as one flow, because any piece of it can stand in for any other. */
export interface Stream {
  stage: Stage;
  item: StudyItem;
  demands: StudyDemand[];
  /** None where the demands name their origins. */
  supplies: StudySupply[];
  pieces: number;
  /** The links that it can use. */
  links: StudyLink[];
}

export function streamsOf(study: Study, loopsPay: boolean): Stream[] {
  const graph = new LinkGraph(study.links);
  const freeTransfers = study.nodes.every((node) => !node.transferCost);
  // A loop in a stream with many origins must be the loop of one cargo, and that may not pass its own origin.
  const mayMixOrigins = (cargoes: StudyDemand[]) => freeTransfers && !(loopsPay && mayShareLoop(graph, cargoes));

  return stagesOf(study).flatMap((stage) => {
    const byItem = groupBy(demandsIn(study, stage), (demand) => demand.item);
    return study.items.flatMap((item) => {
      const stream = (demands: StudyDemand[], supplies: StudySupply[] = []): Stream => {
        const pieces = sumOf(demands, (demand) => demand.quantity);
        return { stage, item, demands, supplies, pieces, links: usableLinks(graph, demands, supplies, loopsPay) };
      };
      const demands = byItem.get(item.id) ?? [];
      const fromStock = demands.filter((demand) => demand.origin === undefined);
      const supplies = (study.supplies ?? []).filter((supply) => supply.item === item.id);
      const cargoes = demands.filter(isCargo);
      const kinds = groupBy(cargoes, ({ id, modes, maxDetour }) => (maxDetour ? keyOf('id', id) : keyOf(modes)));
      return [
        ...(fromStock.length || supplies.length ? [stream(fromStock, supplies)] : []),
        ...[...kinds.values()].flatMap((alike) => bundle(alike, mayMixOrigins)).map((bundled) => stream(bundled)),
      ];
    });
  });
}

const isCargo = (demand: StudyDemand) => demand.origin !== undefined && demand.quantity > 0;

/** Each cargo joins those with its origin or those with its destination, whichever are more. */
function bundle(cargoes: StudyDemand[], mayMixOrigins: (cargoes: StudyDemand[]) => boolean): StudyDemand[][] {
  const byOrigin = groupBy(cargoes, (cargo) => cargo.origin);
  const inbound = [...groupBy(cargoes, (cargo) => cargo.node).values()]
    .map((bound) => bound.filter((cargo) => (byOrigin.get(cargo.origin)?.length ?? 0) < bound.length))
    .filter((bound) => bound.length > 1 && mayMixOrigins(bound));
  const taken = new Set(inbound.flat());
  const outbound = [...byOrigin.values()].map((leaving) => leaving.filter((cargo) => !taken.has(cargo)));
  return [...inbound, ...outbound.filter((leaving) => leaving.length)];
}

/** A loop through all the origins would go on from each of them to a different node. */
function mayShareLoop(graph: LinkGraph, cargoes: StudyDemand[]): boolean {
  const origins = new Set(cargoes.flatMap((cargo) => cargo.origin ?? []));
  return new Set([...origins].flatMap((origin) => graph.from(origin).map((link) => link.to))).size >= origins.size;
}

function usableLinks(all: LinkGraph, demands: StudyDemand[], supplies: StudySupply[], loopsPay: boolean): StudyLink[] {
  const origins = new Set(demands.flatMap((demand) => demand.origin ?? []));
  const modes = demands.at(0)?.modes;
  const graph = new LinkGraph(
    all.links.filter((link) => (!modes || modes.includes(link.mode)) && !(origins.size === 1 && origins.has(link.to))),
  );
  const reached = graph.downstream([...origins, ...supplies.map((supply) => supply.node)]);
  const leadsOn = graph.upstream(demands.map((demand) => demand.node));
  return graph.links.filter(
    (link) => (reached.has(link.from) && leadsOn.has(link.to)) || (loopsPay && graph.onLoop(link)),
  );
}
