import { entryOf } from '#collections';
import type { StudyDemand, StudyLink } from '#domain';
import { keyOf } from '../ids.js';
import type { Formulation, StreamFlow } from './formulation.js';

export interface Trace {
  routes: { demand: StudyDemand; from: string; links: StudyLink[]; quantity: number }[];
  loops: { links: StudyLink[]; quantity: number }[];
}

/** A node, or at a node that charges for transfers, one mode's platform there. */
interface Stop {
  exits: Arc[];
  /** The demands that end here, with what each still lacks. */
  ends: { demand: StudyDemand; left: number }[];
}

interface Arc {
  to: Stop;
  left: number;
  link?: StudyLink;
}

// Less than this is the solver's tolerance, and no cargo.
export const NOISE = 1e-7;

/** Splits a stream's flow into routes and loops, with no more changes of mode than the model paid for. */
export function trace(formulation: Formulation, flow: StreamFlow, values: Float64Array): Trace {
  const { stops, stop } = stopsOf(formulation, flow, values);
  const found: Trace = { routes: [], loops: [] };
  const starts = [...flow.drawn].map(([{ node }, drawn]) => ({ from: node, left: values[drawn] }));
  for (const [demand, unmet] of flow.unmet) {
    const served = demand.quantity - values[unmet];
    stop(demand.node).ends.push({ demand, left: served });
    if (demand.origin !== undefined) starts.push({ from: demand.origin, left: served });
  }
  for (const start of starts) {
    const endAt = (here: Stop) =>
      here.ends.find(({ demand, left }) => left > NOISE && (demand.origin ?? start.from) === start.from);
    while (start.left > NOISE) {
      const walked = walk(stop(start.from), endAt, found.loops);
      if (!walked) break;
      const { arcs, end } = walked;
      found.routes.push({
        demand: end.demand,
        from: start.from,
        links: linksOf(arcs),
        quantity: drain([start, ...arcs, end]),
      });
    }
  }
  for (const here of stops.values()) walk(here, () => undefined, found.loops);
  return found;
}

function stopsOf({ node }: Formulation, { carried }: StreamFlow, values: Float64Array) {
  const stops = new Map<string, Stop>();
  const stop = (id: string, mode?: string) =>
    entryOf(stops, keyOf(id, node(id).transferCost ? mode : undefined), () => ({ exits: [], ends: [] }));
  const platforms = new Map<Stop, { node: Stop; surplus: number }>();
  const arrive = (id: string, mode: string, pieces: number) =>
    (entryOf(platforms, stop(id, mode), () => ({ node: stop(id), surplus: 0 })).surplus += pieces);
  for (const [link, variable] of carried) {
    const left = values[variable];
    if (left <= NOISE) continue;
    stop(link.from, link.mode).exits.push({ to: stop(link.to, link.mode), left, link });
    arrive(link.from, link.mode, -left);
    arrive(link.to, link.mode, left);
  }
  for (const [platform, { node, surplus }] of platforms) {
    if (platform === node) continue;
    if (surplus > 0) platform.exits.unshift({ to: node, left: surplus });
    else node.exits.push({ to: platform, left: -surplus });
  }
  return { stops, stop };
}

/** Follows the flow until it finds an end, and takes out the loops that it meets on the way. */
function walk<End>(first: Stop, endAt: (stop: Stop) => End | undefined, loops: Trace['loops']) {
  const arcs: Arc[] = [];
  for (;;) {
    const here = arcs.at(-1)?.to ?? first;
    const end = endAt(here);
    if (end) return { arcs, end };
    const exit = here.exits.find(({ left }) => left > NOISE);
    if (!exit) {
      // A dead end holds only what the tolerances have left over.
      const last = arcs.pop();
      if (!last) return undefined;
      last.left = 0;
      continue;
    }
    const seenAt = [first, ...arcs.map(({ to }) => to)].indexOf(exit.to);
    arcs.push(exit);
    if (seenAt < 0) continue;
    const circle = arcs.splice(seenAt);
    loops.push({ links: linksOf(circle), quantity: drain(circle) });
  }
}

const linksOf = (arcs: Arc[]) => arcs.flatMap(({ link }) => link ?? []);

function drain(parts: { left: number }[]): number {
  const quantity = Math.min(...parts.map(({ left }) => left));
  for (const part of parts) part.left -= quantity;
  return quantity;
}
