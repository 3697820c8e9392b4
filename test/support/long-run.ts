import { eventKey, reopened, rosterOf, unitsOf, withSettled } from '#domain';
import {
  condense,
  dispatchesOf,
  keepsHistory,
  namesIn,
  needsPlan,
  openOperation,
  publicationOf,
  reachOf,
  resumeOperation,
  stepByEvents,
} from '#operation';
import { Planner } from '#planning';
import { at, news } from './valley.js';

// A repair is quick, and the same problem always gets the same one.
const repair = (problem) => new Planner().repair(problem);
const plannerSetup = {
  planner: { repair, plan: (problem) => Promise.resolve(repair(problem)) },
  options: { seconds: 60 },
};
const asStored = (value) => JSON.parse(JSON.stringify(value));

/** An operation that is kept as the planner keeps one, but in memory. With a `rule` it settles its history. */
export class LongRun {
  operation;
  /** The latest version as it is stored, and the decisions so far. */
  recent;
  decisions = [];
  /** Newest first. */
  settled = [];
  counts = { settlings: 0, reopenings: 0, obstacles: [] };
  private log = [];

  constructor(
    scenario,
    private readonly rule?,
  ) {
    this.operation = openOperation(scenario);
  }

  get plan() {
    return withSettled(
      this.recent,
      this.settled.map(({ part }) => part),
    );
  }

  async tell(event) {
    this.log.push(event);
    for (let pending = [event]; pending.length || needsPlan(this.operation);) {
      const names = namesIn(pending);
      this.reopen(this.settled.findLastIndex((own) => own.names.some((name) => names.includes(name))) + 1);
      for (let time; (time = reachOf(this.operation, pending)) !== undefined;)
        this.reopen(this.settled.filter(({ part }) => part.until >= time).length);
      let step = await stepByEvents(this.operation, pending, plannerSetup);
      if (!keepsHistory(this.operation, step.operation)) {
        this.reopen(this.settled.length);
        step = await stepByEvents(this.operation, pending, plannerSetup);
      }
      this.commit(step);
      pending = pending.slice(step.taken.length);
    }
  }

  private commit(step) {
    const log = { lastVersion: this.recent?.version ?? 0, lastSequence: this.decisions.length };
    const {
      plan,
      decisions = [],
      settled,
      obstacle,
    } = publicationOf(this.operation, { ...step, seconds: 0 }, log, this.rule) ?? {};
    if (plan) this.recent = asStored(plan);
    this.decisions.push(...decisions);
    if (settled) this.settled.unshift({ ...settled, part: asStored(settled.part) });
    this.counts.settlings += Number(!!settled);
    if (obstacle) this.counts.obstacles.push(obstacle);
    const { scenario, news, progress } = condense((settled ?? step).operation).operation;
    this.operation = resumeOperation(scenario, news, asStored(progress));
  }

  private reopen(count) {
    if (!count) return;
    this.counts.reopenings++;
    const back = this.settled.splice(0, count);
    const { scenario, news, progress } = this.operation;
    const keys = new Set([...news, ...back.flatMap(({ events }) => events)].map(eventKey));
    const events = this.log.filter((event) => keys.has(eventKey(event)));
    this.operation = resumeOperation(
      scenario,
      events,
      reopened(
        progress,
        back.map(({ part }) => part),
      ),
    );
  }
}

/** One event of a response, made up for an operation as it stands. One in eight is about the distant past. */
export function nextNews(random, operation, hours, number) {
  const { scenario, closures } = operation.conditions;
  const between = (least, most) => least + random.below(most - least + 1);
  const isLate = !random.below(8);
  const earlier = Math.max(0, hours - between(5, 40));
  const [node, unit] = [random.pick(scenario.nodes).id, random.pick(unitsOf(scenario)).id];
  const [link, fleet] = [random.pick(scenario.links).id, random.pick(scenario.fleets)];
  const source = random.pick(scenario.fleets).base;
  const all = dispatchesOf(operation);
  const left = all.filter(({ status }) => status !== 'planned');
  const gone = random.pick(isLate ? left : left.slice(-3));
  const planned = random.pick(all.filter(({ status }) => status === 'planned'));
  const until = at(hours + between(1, 8));
  const need = () => {
    const { node, item } = random.pick(operation.scenario.demands);
    const due = at(isLate ? earlier : hours + between(2, 10));
    return ['demand.updated', { id: `later${number}`, node, item, quantity: between(1, 8), due }];
  };
  const supply = () => [
    'supply.added',
    { node: source, unit, quantity: between(3, 15), ...(random.below(2) && { at: until }) },
  ];
  const report = (verb, data = {}) => gone && [`dispatch.${verb}`, { dispatch: gone.id, ...data }];
  const vehicle = gone && random.pick(gone.manifests).vehicle;
  const [carried] = Object.keys(gone?.load ?? {});
  const kinds = [
    ...[need, need, need, need, need, supply, supply, supply],
    () => [
      'demand.updated',
      { id: random.pick(isLate ? scenario.demands : scenario.demands.slice(-2)).id, quantity: between(0, 10) },
    ],
    () => ['stock.counted', { node, unit, quantity: between(0, 9) }],
    () => ['stock.lost', { node, unit, quantity: between(1, 3) }],
    () => [
      'route.closed',
      { links: [link], underway: random.pick(['return', 'wait']), ...(random.below(2) && { until }) },
    ],
    () => ['route.reopened', { links: [random.pick([...closures.keys(), link])] }],
    () => ['route.reopened', { closure: `e${random.below(number)}` }],
    () => ['route.changed', { links: [link], costPerVehicle: between(5, 90), ...(random.below(2) && { until }) }],
    () => ['fleet.changed', { fleet: fleet.id, count: between(1, 3), ...(random.below(2) && { until }) }],
    () => ['fleet.changed', { fleet: fleet.id, vehicle: rosterOf(fleet, 1)[0], available: false, until }],
    () => ['node.changed', { node, storage: between(0, 6), until }],
    () =>
      !random.below(3) && [
        'route.threatened',
        { links: [link], chance: 0.3, from: at(hours + 1), until: at(hours + between(2, 20)) },
      ],
    () => ['supply.corrected', { node: source, unit, was: between(2, 6), quantity: between(0, 8) }],
    () => ['horizon.extended', { until: at(hours + 30) }],
    () =>
      !random.below(3) && [
        `demand.updated`,
        { id: 'ration', node, item: 'water', quantity: between(1, 3), due: until, everyDays: 0.5 },
      ],
    () => !random.below(3) && ['node.corrected', { id: node, holdingCostPerDay: between(0, 30) }],
    () => report('departed'),
    () => report('arrived', gone?.arrive && { at: gone.arrive }),
    () => report('arrived', { wholeTrip: true }),
    () => report('delayed', { arrive: until }),
    () => report('delayed', { arrive: until, vehicle }),
    () => carried && report('lost', { load: { [carried]: 1 } }),
    () => carried && report('arrived', { received: { [carried]: gone.load[carried] - 1 } }),
    () => !random.below(4) && report('lost'),
    () => planned && [`dispatch.${random.pick(['pinned', 'rejected'])}`, { dispatch: planned.id }],
  ];
  const [type, data] = random.pick(kinds)() || ['clock.advanced'];
  const isBackDated = isLate && /^(stock|route)/.test(type);
  return news(`e${number}`, isBackDated ? earlier + 0.3 : hours, type, data);
}
