import { entryOf, groupBy } from '#collections';
import type { StudyDemand } from '#domain';
import { Sum } from '#optimize';
import { LinkGraph, shortestKm } from '../../link-graph.js';
import { figure, quoted, requirement } from '../../requirements.js';
import type { Formulation, StreamFlow } from '../formulation.js';

/** By node, the pieces of a stream that start there. */
export function startsOf({ drawn, unmet }: StreamFlow): Map<string, Sum> {
  const starts = new Map<string, Sum>();
  const at = (node: string) => entryOf(starts, node, () => new Sum());
  for (const [{ node }, pieces] of drawn) at(node).add(pieces);
  for (const [{ origin, quantity }, missing] of unmet) {
    if (origin !== undefined) at(origin).addSum(new Sum(quantity).add(missing, -1));
  }
  return starts;
}

/** What starts at a node or arrives there is delivered there or leaves. */
export function flowBalance({ model, flows }: Formulation): void {
  for (const flow of flows) {
    const balances = startsOf(flow);
    const at = (node: string) => entryOf(balances, node, () => new Sum());
    for (const [{ from, to }, pieces] of flow.carried) {
      at(from).add(pieces, -1);
      at(to).add(pieces);
    }
    for (const [{ node, quantity }, missing] of flow.unmet) at(node).addSum(new Sum(-quantity).add(missing));
    for (const balance of balances.values()) model.equal(balance, 0);
  }
}

export function demand(formulation: Formulation): void {
  for (const flow of formulation.flows) {
    const graph = new LinkGraph(flow.stream.links);
    const stocked = graph.downstream(flow.stream.supplies.map((entry) => entry.node));
    for (const [wanted, missing] of flow.unmet) {
      if (wanted.optional) {
        for (const name of ['unmet', `unmet:${wanted.node}`]) formulation.measure(name).add(missing);
        continue;
      }
      const reached = (wanted.origin === undefined ? stocked : graph.reach(wanted.origin)).has(wanted.node);
      formulation.require(requirement('demand', wanted.id, flow.stream.stage, demandInWords(wanted, reached)), () =>
        formulation.model.atMost(Sum.of([missing]), 0),
      );
    }
  }
}

function demandInWords({ id, quantity, item, node, origin, modes }: StudyDemand, reached: boolean): string {
  const from = origin === undefined ? '' : ` from ${quoted(origin)}`;
  const by = modes ? ` by ${modes.map(quoted).join(' or ')}` : '';
  const cutOff = reached ? '' : ` (no links lead there${from ? '' : ' from a supply'})`;
  return `demand ${quoted(id)} needs ${figure(quantity)} of ${quoted(item)} at ${quoted(node)}${from}${by}${cutOff}`;
}

export function supply(formulation: Formulation): void {
  const { model, flows } = formulation;
  for (const { stream, drawn } of flows) {
    for (const [{ node, item, quantity = Infinity, minimum }, pieces] of drawn) {
      const gives = (amount: string) =>
        requirement('supply', node, stream.stage, `node ${quoted(node)} supplies ${amount} of ${quoted(item)}`);
      formulation.require(gives(`at most ${figure(quantity)}`), () => model.atMost(Sum.of([pieces]), quantity));
      if (minimum)
        formulation.require(gives(`at least ${figure(minimum)}`), () => model.atLeast(Sum.of([pieces]), minimum));
    }
  }
}

/** Counts the nodes that supply an item in any stage. That takes 0-1 variables, so it is only done when asked for. */
export function sources(formulation: Formulation): void {
  const { model, flows, wanted } = formulation;
  for (const [item, ofItem] of groupBy(flows, ({ stream }) => stream.item.id)) {
    if (!wanted.has(`sources:${item}`)) continue;
    const draws = ofItem.flatMap(({ stream, drawn }) =>
      [...drawn].map(([{ node }, pieces]) => ({ node, pieces, stream })),
    );
    for (const atNode of groupBy(draws, ({ node }) => node).values()) {
      const used = model.integer(1);
      formulation.measure(`sources:${item}`).add(used);
      for (const { pieces, stream } of atNode) model.atMost(Sum.of([pieces]).add(used, -stream.pieces), 0);
    }
  }
}

/** A cargo with a `maxDetour` is a stream of its own. */
export function maxDetour(formulation: Formulation): void {
  const shortest = shortestKm(formulation.study.links);
  for (const { stream, carried, unmet } of formulation.flows) {
    for (const [{ id, origin, node, quantity, maxDetour: most }, missing] of unmet) {
      if (!most || origin === undefined) continue;
      const allowedKm = most * (shortest(origin, node) ?? 0);
      const pieceKm = new Sum().add(missing, allowedKm);
      for (const [link, pieces] of carried) pieceKm.add(pieces, link.km ?? 0);
      const message = `demand ${quoted(id)} travels at most ${figure(allowedKm)} km on average`;
      formulation.require(requirement('maxDetour', id, stream.stage, message), () =>
        formulation.model.atMost(pieceKm, allowedKm * quantity),
      );
    }
  }
}
