import Flatbush from 'flatbush';
import type { Fleet, Link, Mode, Node, Scenario } from '../scenario.js';
import { estimateOf } from './estimated-hours.js';
import { unknownName } from './nearest-name.js';
import type { References } from './references.js';
import { inFigures } from './size-limits.js';

type LocatedNode = Node & { lat: number; lon: number };

/** What events have brought that bears on direct links. */
export interface Additions extends Required<Pick<Scenario, 'nodes' | 'links' | 'fleets' | 'vehicleTypes' | 'modes'>> {
  /** Each position that a correction has given a node. */
  moved: Node[];
  /** The nodes that corrections have listed for a mode. */
  listed: Pick<Mode, 'id' | 'nodes'>[];
}

// All pairs of 1,000 places would be a million links, and good trips use next to none of the long ones.
const MOST_FULLY_JOINED = 60;
const NEIGHBOURS = 12;
const NEAREST_STORES = 3;
const MOST_BASE_PAIRS = 15_000;
const MOST_PLACES = 5000;
/** Places that events add are all joined to each other. */
export const MOST_ADDED_PLACES = 300;
const RADIAN = Math.PI / 180;

const isPlace = (node: Node): node is LocatedNode => node.lat !== undefined && node.lon !== undefined;

export const directModesOf = ({ modes = [] }: Pick<Scenario, 'modes'>): Mode[] => modes.filter(({ direct }) => direct);

function basesOf(mode: Mode, fleets: readonly Fleet[], { vehicleTypes }: Pick<Scenario, 'vehicleTypes'>): Set<string> {
  const types = new Set(vehicleTypes.filter((type) => type.mode === mode.id).map(({ id }) => id));
  return new Set(fleets.filter(({ vehicleType }) => types.has(vehicleType)).map(({ base }) => base));
}

/** The nodes that a mode lists and its fleets' bases, or all nodes if it lists none. */
function nodesOf(mode: Mode, nodes: readonly Node[], bases: ReadonlySet<string>): Node[] {
  const listed = mode.nodes && new Set(mode.nodes);
  return nodes.filter(({ id }) => !listed || listed.has(id) || bases.has(id));
}

export function checkDirectModes(scenario: Scenario, references: References): void {
  const rows = new Map(scenario.nodes.map((node, row) => [node, row]));
  const used = new Set(scenario.vehicleTypes.map(({ mode }) => mode));
  scenario.modes?.forEach((mode, row) => {
    const [field, name] = [`modes[${row}]`, JSON.stringify(mode.id)];
    mode.nodes?.forEach((node, index) => references.expect(`${field}.nodes[${index}]`, 'node', node));
    if (mode.nodes && !mode.direct) references.refuse(`${field}.nodes`, 'has a meaning only where direct is true');
    if (!mode.direct) return;
    if (!used.has(mode.id))
      references.refuse(`${field}.id`, `is direct, but no vehicle type has it: ${unknownName('mode', mode.id, used)}`);
    const nodes = nodesOf(mode, scenario.nodes, basesOf(mode, scenario.fleets, scenario));
    if (nodes.length > MOST_PLACES)
      references.refuse(
        `${field}.direct`,
        `would join ${inFigures(nodes.length)} places; the most is ${inFigures(MOST_PLACES)}. List fewer in nodes`,
      );
    const linked = new Set(scenario.links.flatMap((link) => (link.mode === mode.id ? [link.from, link.to] : [])));
    for (const node of nodes.filter(({ id, lat, lon }) => (lat ?? lon) === undefined && !linked.has(id)))
      references.refuse(
        `nodes[${rows.get(node)}]`,
        `${JSON.stringify(node.id)} needs lat and lon, for the mode ${name} to go there directly; ` +
          "else state its links, or leave it out of the mode's nodes",
      );
  });
}

/** The links of a scenario's direct modes, but for the ways that have a link of that mode already. */
export function directLinks(scenario: Scenario): Link[] {
  return directModesOf(scenario).reduce((joiner, mode) => {
    const { places, partnersOf } = statedPlaces(mode, scenario);
    for (const place of places) joiner.join(mode, place, partnersOf(place));
    return joiner;
  }, new Joiner(scenario.links)).links;
}

/**
 * The further links for what events have added or moved. More additions, in whatever order they come, only
 * make more links, so a link that a plan has used stays.
 */
export function laterDirectLinks(stated: Scenario, given: Partial<Additions>): Link[] {
  const added: Additions = {
    nodes: [],
    links: [],
    fleets: [],
    vehicleTypes: [],
    modes: [],
    moved: [],
    listed: [],
    ...given,
  };
  const isGrown = [added.nodes, added.fleets, added.modes, added.moved, added.listed].some(({ length }) => length);
  const modes = isGrown ? [...directModesOf(stated), ...directModesOf(added)] : [];
  if (!modes.length) return [];
  const joiner = new Joiner(stated.links, added.links);
  const vehicleTypes = [...stated.vehicleTypes, ...added.vehicleTypes];
  for (const first of modes) {
    const { places, partnersOf } = statedPlaces(first, stated);
    if (added.modes.includes(first)) for (const place of places) joiner.join(first, place, partnersOf(place));
    const listed = added.listed.flatMap(({ id, nodes = [] }) => (id === first.id ? nodes : []));
    const mode = { ...first, nodes: first.nodes?.concat(listed) };
    const [known, bases] = [new Set(places.map(({ id }) => id)), basesOf(mode, added.fleets, { vehicleTypes })];
    const served = new Set([...known, ...bases, ...basesOf(mode, stated.fleets, stated)]);
    const moved = nodesOf(mode, added.moved, served).filter(isPlace);
    const newcomers = [...nodesOf(mode, [...stated.nodes, ...added.nodes], bases).filter(isPlace), ...moved].filter(
      ({ id }) => !known.has(id),
    );
    const all = [...places, ...newcomers];
    for (const place of new Set([...newcomers, ...moved]))
      joiner.join(mode, place, [...partnersOf(place), ...newcomers]);
    for (const base of all.filter(({ id }) => bases.has(id))) joiner.join(mode, base, all);
  }
  return joiner.links;
}

/** A mode's places at the start, and those of them to which it joins a point. */
function statedPlaces(
  mode: Mode,
  scenario: Scenario,
): { places: LocatedNode[]; partnersOf: (point: LocatedNode) => LocatedNode[] } {
  const bases = basesOf(mode, scenario.fleets, scenario);
  const places = nodesOf(mode, scenario.nodes, bases).filter(isPlace);
  if (places.length <= MOST_FULLY_JOINED) return { places, partnersOf: () => places };
  const stores = new Set([...scenario.supplies.map(({ node }) => node), ...scenario.fleets.map(({ base }) => base)]);
  const among = (ids: Set<string>) => places.filter(({ id }) => ids.has(id));
  const searches = [
    nearestOf(places, NEIGHBOURS + 1),
    nearestOf(among(bases), Math.floor(MOST_BASE_PAIRS / places.length)),
    nearestOf(among(stores), NEAREST_STORES),
  ];
  return { places, partnersOf: (point) => searches.flatMap((search) => search(point)) };
}

function nearestOf(places: LocatedNode[], count: number): (point: LocatedNode) => LocatedNode[] {
  if (places.length <= count) return () => places;
  const sum = (of: (place: LocatedNode) => number) => places.reduce((total, place) => total + of(place), 0);
  const shrink = sum(({ lat }) => Math.cos(lat * RADIAN)) / places.length;
  // Measured from their middle, so that a region across longitude 180 stays in one piece.
  const [east, north] = [Math.sin, Math.cos].map((part) => sum(({ lon }) => part(lon * RADIAN)));
  const middle = Math.atan2(east, north) / RADIAN;
  const xOf = ({ lon }: LocatedNode) => (((lon - middle + 540) % 360) - 180) * shrink;
  const index = new Flatbush(places.length);
  for (const place of places) index.add(xOf(place), place.lat);
  index.finish();
  return (point) => index.neighbors(xOf(point), point.lat, count).map((found) => places[found]);
}

/** Makes at most one link for each way and mode, under an id that no other link has. */
class Joiner {
  readonly links: Link[] = [];
  private readonly ways: Set<string>;
  private readonly ids: Set<string>;

  constructor(stated: readonly Link[], others: readonly Link[] = []) {
    this.ways = new Set(stated.map(({ from, to, mode }) => [from, to, mode].join('\0')));
    this.ids = new Set([...stated, ...others].map(({ id }) => id));
  }

  join(mode: Mode, place: LocatedNode, partners: readonly LocatedNode[]): void {
    for (const partner of partners.filter(({ id }) => id !== place.id)) {
      this.add(mode, place, partner);
      this.add(mode, partner, place);
    }
  }

  private add(mode: Mode, from: LocatedNode, to: LocatedNode): void {
    const way = [from.id, to.id, mode.id];
    if (this.ways.has(way.join('\0'))) return;
    let id = way.join('.');
    for (let turn = 2; this.ids.has(id); turn++) id = `${way.join('.')}-${turn}`;
    this.ways.add(way.join('\0'));
    this.ids.add(id);
    const course = [from, to].map(({ lon, lat }) => [lon, lat]);
    this.links.push({ id, from: from.id, to: to.id, mode: mode.id, ...estimateOf({}, course, mode) });
  }
}
