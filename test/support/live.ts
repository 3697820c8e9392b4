import { formatTime, readEvent, readScenario } from '#domain';
import { eventually } from './services.js';
import { sentEvent, valley, valleyFile } from './valley.js';

export const PERIOD_MS = 4000;

/** The valley on the wall clock, with periods of seconds. The kits are overdue, so they are always to leave next. */
export const hurriedValley = (id) =>
  valleyFile((scenario) => {
    const start = formatTime(1000 * Math.floor(Date.now() / 1000));
    Object.assign(scenario, { id, time: { start, periodMinutes: PERIOD_MS / 60_000, periods: 120 } });
    for (const link of scenario.links) link.hours = 0.001;
    scenario.demands = [{ id: 'kits', node: 'town', item: 'kit', quantity: 10, due: start }];
  });

/** Starts an operation straight in the store, for tests that need no gateway. */
export async function liveOperation(store, id, clock = 'events') {
  const scenario = clock === 'wall' ? readScenario(hurriedValley(id)) : { ...valley(), id };
  await store.operations.create(scenario, clock);
  const head = () => store.operations.find(id);
  const latest = async () => store.plans.find(id, (await head()).lastVersion);
  return {
    head,
    tell(name, hours, type, data) {
      const sent = sentEvent(name, hours, type, data, id);
      return store.log.append(scenario, [{ sent, event: readEvent(sent) }], { allOrNone: true });
    },
    planWhere: (test = (plan) => plan) =>
      eventually(async () => {
        const plan = await latest();
        return plan && test(plan) && plan;
      }, `a plan of ${id}`),
  };
}
