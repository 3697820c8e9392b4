import { LinearModel, Sum } from '#optimize';

/**
 * A second opinion: the rules of a study written down as plainly as they can be, with one flow for each cargo, no
 * pruning and no tightening. `most` stands for "any amount" at a candidate node.
 */
export function plainModel(study, most = 5000) {
  const model = new LinearModel();
  const measures = { cost: new Sum(), unmet: new Sum(), hours: new Sum(), facilities: new Sum() };
  const node = (id) => study.nodes.find((one) => one.id === id);
  const open = new Map<string, number>();
  for (const { id, openCost } of study.nodes.filter((one) => 'openCost' in one)) {
    open.set(id, model.integer(1));
    measures.cost.add(open.get(id) as number, openCost);
    measures.facilities.add(open.get(id) as number);
  }
  const distance = distances(study);
  const fleets = (study.stages ?? [undefined]).map((stage) => {
    const loads = study.links.map(() => new Sum());
    const demands = study.demands.filter((demand) => (demand.stage ?? stage) === stage);
    for (const item of study.items) {
      const ofItem = demands.filter((demand) => demand.item === item.id);
      const supplies = study.supplies.filter((supply) => supply.item === item.id);
      const fromStock = ofItem.filter((demand) => !demand.origin);
      if (fromStock.length || supplies.length) addFlow(item, fromStock, supplies, loads);
      for (const cargo of ofItem.filter((demand) => demand.origin)) addFlow(item, [cargo], [], loads);
    }
    for (const { id, capacity } of study.nodes.filter((one) => one.capacity)) {
      const use = new Sum();
      study.links.forEach(({ from, to, mode }, row) => {
        const counted = { in: to === id, out: from === id, both: to === id || from === id }[capacity.counts ?? 'in'];
        if (counted && (capacity.modes?.includes(mode) ?? true)) use.addSum(loads[row]);
      });
      model.atMost(use, capacity.limit);
    }
    return study.links.map((link, row) => addLink(link, loads[row]));
  });
  study.links.forEach(({ balancedWith }, row) => {
    const partner = study.links.findIndex(({ id }) => id === balancedWith);
    for (const stages of partner < 0 ? [] : [fleets, ...fleets.map((fleet) => [fleet])]) {
      const difference = new Sum();
      for (const fleet of stages) difference.add(fleet[row]).add(fleet[partner], -1);
      model.atMost(difference, 1);
      model.atLeast(difference, -1);
    }
  });
  return { model, criteria: new Map(Object.entries(measures).map(([name, sum]) => [name, { sum }])) };

  function addLink(link, load) {
    const gate = (sum) =>
      open.has(link.from) && model.atMost(new Sum().addSum(sum).add(open.get(link.from) as number, -most), 0);
    model.atLeast(load, link.minFlow ?? 0);
    model.atMost(load, link.maxFlow ?? Infinity);
    gate(load);
    if (!link.vehicleCapacity) return undefined;
    const vehicles = model.integer(link.maxVehicles);
    model.atLeast(Sum.of([vehicles]), link.minVehicles ?? 0);
    model.atMost(new Sum().addSum(load).add(vehicles, -link.vehicleCapacity), 0);
    model.atLeast(new Sum().addSum(load).add(vehicles, -link.vehicleCapacity * (link.minFill ?? 0)), 0);
    gate(Sum.of([vehicles]));
    measures.cost.add(vehicles, link.costPerVehicle ?? 0);
    return vehicles;
  }

  function addFlow({ size = 1, whole }, demands, supplies, loads) {
    const pieces = (upper?: number) => (whole ? model.integer(upper) : model.continuous(upper));
    const [{ origin, modes, maxDetour } = {}] = demands;
    const modesAt = [...new Set(study.links.map(({ mode }) => mode))];
    const platforms = new Map(study.nodes.map(({ id }) => [id, new Map(modesAt.map((mode) => [mode, new Sum()]))]));
    // A piece starts and ends on a platform of its choice, and pays to cross from one to another.
    const onAnyPlatform = (id, sign) => {
      const total = new Sum();
      for (const platform of platforms.get(id).values()) {
        const some = model.continuous();
        platform.add(some, sign);
        total.add(some);
      }
      return total;
    };
    const km = new Sum();
    study.links.forEach((link, row) => {
      const carried = pieces(link.to === origin || (modes && !modes.includes(link.mode)) ? 0 : Infinity);
      platforms.get(link.from).get(link.mode).add(carried, -1);
      platforms.get(link.to).get(link.mode).add(carried);
      loads[row].add(carried, size);
      km.add(carried, link.km);
      measures.cost.add(carried, size * link.costPerUnit);
      measures.hours.add(carried, link.hours);
    });
    for (const supply of supplies) {
      const drawn = pieces(supply.quantity);
      model.atLeast(Sum.of([drawn]), supply.minimum ?? 0);
      model.equal(onAnyPlatform(supply.node, 1).add(drawn, -1), 0);
    }
    for (const demand of demands) {
      const unmet = pieces(demand.optional ? demand.quantity : 0);
      measures.unmet.add(unmet);
      model.equal(onAnyPlatform(demand.node, -1).add(unmet), demand.quantity);
      if (origin) model.equal(onAnyPlatform(origin, 1).add(unmet), demand.quantity);
      const allowed = maxDetour * (distance[origin]?.[demand.node] ?? 0);
      if (maxDetour) model.atMost(km.add(unmet, allowed), allowed * demand.quantity);
    }
    for (const { id } of study.nodes) {
      const crossing = onAnyPlatform(id, 1);
      measures.cost.addSum(crossing, size * (node(id).transferCost ?? 0));
      model.equal(onAnyPlatform(id, -1).addSum(crossing, -1), 0);
      for (const platform of platforms.get(id).values()) model.equal(platform, 0);
    }
  }
}

function distances({ nodes, links }) {
  const from = Object.fromEntries(nodes.map(({ id }) => [id, { [id]: 0 }]));
  for (const known of nodes.flatMap(() => Object.values(from))) {
    for (const link of links.filter((one) => one.from in known))
      known[link.to] = Math.min(known[link.to] ?? Infinity, known[link.from] + link.km);
  }
  return from;
}
