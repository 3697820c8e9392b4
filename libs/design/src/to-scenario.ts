import { ownEntry, sumOf } from '#collections';
import {
  type Design,
  InputError,
  type Link,
  type Node,
  readScenario,
  type Scenario,
  type Study,
  type StudyLink,
} from '#domain';
import { checkDesign } from './check/check-design.js';
import { lookUp } from './ids.js';
import { pricePerPiece } from './model/rules/measures.js';
import { quoted } from './requirements.js';
import { tidy } from './rounding.js';

export interface DesignedNetwork {
  nodes: Node[];
  links: Link[];
  /** What could not be carried over as it stands. */
  notes: string[];
}

/** The nodes and links that a design uses. Spare links are the unused ones between them, to fall back on. */
export function networkOf(study: Study, design: Design, { spareLinks = false } = {}): DesignedNetwork {
  const { faults, indicators } = checkDesign(study, design);
  if (faults.length) throw new InputError(faults.map(({ rule, message }) => ({ field: rule, message })));
  const used = new Set(indicators.lanes.map((lane) => lane.link));
  const touched = new Set([
    ...study.links.flatMap(({ id, from, to }) => (used.has(id) ? [from, to] : [])),
    ...[...study.demands, ...design.supplied].map(({ node }) => node),
  ]);
  const nodes = study.nodes.filter(({ id }) => touched.has(id));
  const maySend = new Set(
    nodes.filter(({ id, openCost }) => openCost === undefined || design.openNodes.includes(id)).map(({ id }) => id),
  );
  const isSpare = ({ from, to, maxFlow, maxVehicles }: StudyLink) =>
    maySend.has(from) && touched.has(to) && maxFlow !== 0 && maxVehicles !== 0;
  const links = study.links.filter((link) => used.has(link.id) || (spareLinks && isSpare(link)));

  const notes = ["A link's hours and costPerUnit include loading and unloading; the price is for one piece."];
  const untimed = links.filter((link) => link.hours === undefined);
  if (untimed.length)
    notes.push(
      `The study gives no hours for ${untimed.length} of the links, such as ${quoted(untimed[0].id)}. Fill them in before you plan.`,
    );
  if (study.items.length > 1)
    notes.push('A link has one price for all items: the mean over what the design sends on it.');
  if (
    nodes.some((node) => node.capacity ?? node.transferCost) ||
    links.some((link) => link.maxFlow ?? link.maxVehicles ?? link.minFill)
  )
    notes.push('Transfer costs, least fills and limits for each stage have no equal in a scenario, and are left out.');
  return {
    nodes: nodes.map(({ id, name, lat, lon }) => defined({ id, name, lat, lon })),
    links: links.map(linkConverter(study, design)),
    notes,
  };
}

function linkConverter(study: Study, design: Design): (link: StudyLink) => Link {
  const [node, item] = [lookUp(study.nodes), lookUp(study.items)];
  return ({ id, from, to, mode, km, hours = 0, costPerUnit, costPerVehicle }) => {
    const [start, end] = [from, to].map((at) => ownEntry(node(at).handling, mode) ?? {});
    const carried = design.flows.filter((flow) => flow.link === id);
    const mix: { item: string; quantity: number }[] = carried.length ? carried : study.demands;
    const paid = sumOf(
      mix,
      (row) =>
        row.quantity *
        sumOf([costPerUnit, start.loadCost, end.unloadCost], (rate) => pricePerPiece(rate, item(row.item))),
    );
    const price = paid ? tidy(paid / sumOf(mix, (row) => row.quantity)) : undefined;
    const allHours = tidy(hours + (start.loadHours ?? 0) + (end.unloadHours ?? 0));
    return defined({ id, from, to, mode, km, hours: allHours, costPerUnit: price, costPerVehicle });
  };
}

const defined = <Row extends object>(row: Row) =>
  Object.fromEntries(Object.entries(row).filter(([, value]) => value !== undefined)) as Row;

/**
 * The scenario with the designed network in it. Links of the study that the design does without are taken out; the
 * scenario's own nodes, links and fields, such as storage and closures, stay.
 */
export function withNetwork(scenario: Scenario, study: Study, network: DesignedNetwork): Scenario {
  if (scenario.currency !== study.currency)
    throw InputError.at('currency', `is ${quoted(scenario.currency)}, but the study's is ${quoted(study.currency)}`);
  const merged = <Row extends { id: string }>(own: Row[], designed: Row[]) => {
    const rows = new Map(own.map((row) => [row.id, row]));
    for (const row of designed) rows.set(row.id, { ...rows.get(row.id), ...row });
    return [...rows.values()];
  };
  const ownHours = new Map(scenario.links.map(({ id, hours }) => [id, hours]));
  const studied = new Map(study.links.map((link) => [link.id, link]));
  const designed = network.links.map((link) =>
    studied.get(link.id)?.hours === undefined ? { ...link, hours: ownHours.get(link.id) ?? link.hours } : link,
  );
  const kept = scenario.links.filter(({ id }) => !studied.has(id) || designed.some((link) => link.id === id));
  return readScenario({ ...scenario, nodes: merged(scenario.nodes, network.nodes), links: merged(kept, designed) });
}
