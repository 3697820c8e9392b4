import { entryOf, groupBy, sumOf } from '#collections';
import type { StudyNode } from '#domain';
import { rowsAddedBy, Sum, type Variable } from '#optimize';
import { LinkGraph } from '../../link-graph.js';
import { figure, quoted, requirement } from '../../requirements.js';
import { stagesOf } from '../../stages.js';
import type { Formulation, StageLink, StreamFlow } from '../formulation.js';
import { loopAllowance } from '../loops.js';
import { startsOf } from './cargo.js';

const SIDES = { in: 'takes in', out: 'sends out', both: 'takes in and sends out' };

export function capacity(formulation: Formulation): void {
  const { study, model } = formulation;
  const byStage = groupBy(formulation.lanes, (lane) => lane.stage);
  for (const node of study.nodes) {
    if (!node.capacity) continue;
    const { limit, counts = 'in', modes, tolerance } = node.capacity;
    const by = modes ? ` by ${modes.map(quoted).join(' and ')}` : '';
    const message = `node ${quoted(node.id)} ${SIDES[counts]} at most ${figure(limit)}${by}`;
    const uses = stagesOf(study).map((stage) => {
      const use = new Sum();
      for (const lane of byStage.get(stage) ?? []) if (countsAt(node, lane)) use.addSum(lane.load);
      formulation.require(requirement('capacity', node.id, stage, message), () => model.atMost(use, limit));
      return use;
    });
    if (tolerance && limit) formulation.softLimits.push({ name: `capacity:${node.id}`, uses, limit, tolerance });
  }
}

function countsAt({ id, capacity }: StudyNode, { link }: StageLink): boolean {
  const { counts = 'in', modes = [link.mode] } = capacity ?? {};
  return modes.includes(link.mode) && ((link.to === id && counts !== 'out') || (link.from === id && counts !== 'in'));
}

/** Neither cargo nor a vehicle leaves a candidate node unless it is opened. */
export function openCost(formulation: Formulation): void {
  const { study, model, loopsPay, flows } = formulation;
  const leaving = groupBy(formulation.lanes, ({ link }) => link.from);
  const demanded = sumOf(flows, ({ stream, size }) => stream.pieces * size);
  const mostLoad =
    2 * (1 + demanded + (loopsPay ? loopAllowance(study, demanded, formulation.wanted.has('preference')) : 0));
  const mostVehicles = mostVehiclesOn(formulation, mostLoad);
  const piecesBeyond = demandBeyond();
  for (const node of study.nodes) {
    if (node.openCost === undefined) continue;
    const open = model.integer(1);
    formulation.measure('facilities').add(open);
    formulation.measure('facilityCost').add(open, node.openCost);
    const onlyIfOpen = (sum: Sum, most: number) => model.atMost(new Sum().addSum(sum).add(open, -most), 0);
    const lanes = leaving.get(node.id) ?? [];
    const gate = (lane: StageLink) => {
      if (lane.vehicles !== undefined) onlyIfOpen(Sum.of([lane.vehicles]), mostVehicles(lane));
      if (loopsPay) onlyIfOpen(lane.load, mostLoad);
      else for (const { flow, carried } of lane.cargo) onlyIfOpen(Sum.of([carried]), piecesBeyond(flow, lane.link.to));
    };
    formulation.gates.push({ open, lanes, mostLoad, rows: rowsAddedBy(model, () => lanes.forEach(gate)) });
    tightenCapacity(formulation, node, lanes, open);
  }
}

/** More vehicles than a lane can need: for its load, its contract, or to match another link's. */
function mostVehiclesOn({ study }: Formulation, mostLoad: number): (lane: StageLink) => number {
  const needed = ({ minVehicles = 0, vehicleCapacity = 1 }: StageLink['link']) =>
    Math.max(minVehicles, Math.ceil(mostLoad / vehicleCapacity));
  const named = new Set(study.links.map((link) => link.balancedWith));
  const balanced = study.links.filter((link) => link.balancedWith !== undefined || named.has(link.id));
  return ({ link }) => (balanced.includes(link) ? Math.max(...balanced.map(needed)) : needed(link));
}

/** Without loops, a stream takes no more to a node than is demanded there and further on. */
function demandBeyond(): (flow: StreamFlow, node: string) => number {
  const graphs = new Map<StreamFlow, LinkGraph>();
  return (flow, node) => {
    const reach = entryOf(graphs, flow, () => new LinkGraph(flow.stream.links)).reach(node);
    return sumOf(flow.stream.demands, (demand) => (reach.has(demand.node) ? demand.quantity : 0));
  };
}

/** Implied for a node that is open or not; it keeps the relaxation from using a half-open one to the full. */
function tightenCapacity(formulation: Formulation, node: StudyNode, leaving: StageLink[], open: Variable): void {
  const counted = leaving.filter((lane) => countsAt(node, lane));
  for (const [stage, lanes] of groupBy(counted, (lane) => lane.stage)) {
    const sent = new Sum().add(open, -(node.capacity?.limit ?? 0));
    for (const lane of lanes) sent.addSum(lane.load);
    formulation.tighten('capacity', node.id, stage, () => formulation.model.atMost(sent, 0));
  }
}

/** Pieces change mode where more leave by a mode than came by it, beyond those that start at the node. */
export function transferCost(formulation: Formulation): void {
  for (const flow of formulation.flows) {
    const starts = startsOf(flow);
    const entering = groupBy(flow.carried, ([link]) => link.to);
    for (const [node, leaving] of groupBy(flow.carried, ([link]) => link.from)) {
      const price = (formulation.node(node).transferCost ?? 0) * flow.size;
      const arriving = entering.get(node) ?? [];
      if (!price || !arriving.length) continue;
      const gains = [...groupBy(leaving, ([link]) => link.mode)].flatMap(([mode, legs]) => {
        if (arriving.every(([link]) => link.mode === mode) && !starts.has(node)) return [];
        const gain = Sum.of(legs.map(([, pieces]) => pieces));
        for (const [link, pieces] of arriving) if (link.mode === mode) gain.add(pieces, -1);
        return [positivePart(formulation, gain)];
      });
      const started = starts.get(node);
      const changed = Sum.of(started ? [positivePart(formulation, Sum.of(gains).addSum(started, -1))] : gains);
      for (const name of ['handlingCost', `cost:${flow.stream.item.id}`])
        formulation.measure(name).addSum(changed, price);
    }
  }
}

function positivePart({ model }: Formulation, sum: Sum): Variable {
  const part = model.continuous();
  model.atMost(sum.add(part, -1), 0);
  return part;
}
