import { groupBy, sumOf } from '#collections';
import { Calendar, listed, placeNames, type Scenario, type Schedule } from '#domain';
import { amount } from './terminal.js';

const NOTHING = 1e-6;

/** What a plan or an outcome comes to, in one sentence. */
export function answerOf(scenario: Scenario, { served }: Pick<Schedule, 'served'>, cost: number): string {
  const calendar = new Calendar(scenario.time);
  const services = groupBy(served, ({ demand }) => demand);
  const stated = scenario.demands.filter(({ quantity }) => quantity > 0);
  const needs = stated
    .filter(({ due }) => calendar.roundDown(due) < calendar.periods)
    .map(({ id, node, quantity, due }) => {
      const lacksAt = (time: number) =>
        quantity - sumOf(services.get(id) ?? [], (one) => (Date.parse(one.at) <= time ? one.quantity : 0)) > NOTHING;
      const state = lacksAt(Infinity) ? 'short' : lacksAt(calendar.startOf(calendar.roundDown(due))) ? 'late' : 'met';
      return { node, state };
    });
  const among = (state: string) => needs.filter((need) => need.state === state);
  const clause = (state: string, words: string) => {
    const found = among(state);
    const places = listed([...new Set(found.map(({ node }) => node))].map(placeNames(scenario)));
    return found.length ? [`${amount(found.length)} ${found.length > 1 ? 'are' : 'is'} ${words}, at ${places}`] : [];
  };
  const [met, beyond] = [among('met').length, stated.length - needs.length];
  const opening =
    met === needs.length
      ? `${met ? 'Every need is met on time' : 'No need is due'}${beyond ? ' within the horizon' : ''}`
      : `${amount(met)} of ${amount(needs.length)} ${needs.length > 1 ? 'needs' : 'need'} ${met === 1 || needs.length === 1 ? 'is' : 'are'} met on time`;
  const clauses = [
    `${opening}, at a cost of ${amount(cost)} ${scenario.currency}`,
    ...clause('late', 'met late'),
    ...clause('short', 'not met in full'),
    ...(beyond ? [`${amount(beyond)} ${beyond > 1 ? 'fall' : 'falls'} due after the horizon`] : []),
  ];
  return `${clauses.join('; ')}.`;
}
