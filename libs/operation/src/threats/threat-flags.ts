import { byId } from '#collections';
import { type Flag, formatTime, inFigures, type Measures, type Scenario, someOf, type Threat } from '#domain';
import type { PricedPlan } from '#planning';
import { nextStart, type Operation } from '../operation.js';
import type { Choice } from './candidates.js';
import { type Forecast, isOver } from './forecast.js';

type Comparison = Choice & { plain: PricedPlan; forecasts: Forecast[] };

/** Says what the plan does about the threats, and which of them touch no link, in place of what the last plan said. */
export function withThreatFlags(operation: Operation, priced: PricedPlan, comparison?: Comparison): PricedPlan {
  const { threats = [], scenario } = operation.conditions;
  const now = nextStart(operation);
  const missing = threats.filter((one) => !isOver(one, now) && !(one.links.length + one.segments.length));
  const messages = [
    ...(comparison ? [summaryOf(scenario, priced, comparison)] : []),
    ...missing.map((threat) => `the threat to ${nameOf(scenario, threat)} has no effect, as it touches no link`),
  ];
  const restated = (flags: Flag[]): Flag[] => [
    ...messages.map((message) => ({ kind: 'threat' as const, at: formatTime(now), message })),
    ...flags.filter(({ kind }) => kind !== 'threat'),
  ];
  return { ...priced, notes: restated(priced.notes), plan: { ...priced.plan, flags: restated(priced.plan.flags) } };
}

function summaryOf(scenario: Scenario, { plan }: PricedPlan, { precaution, expected, plain, forecasts }: Comparison) {
  const names = forecasts.toSorted((a, b) => b.chance - a.chance).map(({ threat }) => nameOf(scenario, threat));
  const danger = `${someOf([...new Set(names)])} may close`;
  if (!precaution)
    return expected
      ? `${danger}, and the plan still counts on that way: no precaution was found that is worth its price`
      : `${danger}, but time ran out before a precaution could be weighed; allow a longer search`;
  const changeOf = (after: Measures, before: Measures) =>
    `cost by ${signed(after.cost - before.cost)} ${scenario.currency} and lateness by ${signed(after.lateness - before.lateness)}`;
  const calm = `If nothing closes, they change ${changeOf(plan.measures, plain.plan.measures)}`;
  const mean = expected
    ? `on average, by estimate, ${changeOf(expected.chosen, expected.plain)}`
    : 'time ran out before they could be weighed';
  return `${danger}, so the plan takes precautions. ${calm}; ${mean}`;
}

const signed = (amount: number) => `${Math.round(amount) < 0 ? '−' : '+'}${inFigures(Math.abs(Math.round(amount)))}`;

function nameOf({ nodes, links }: Scenario, { selector: { via, node, area }, ...threat }: Threat): string {
  const places = byId(nodes);
  const place = (id: string) => places.get(id)?.name ?? id;
  if (via !== undefined) return via;
  if (node !== undefined) return `the links of ${place(node)}`;
  const own = [...threat.links, ...threat.routed];
  const link = links.find(({ id }) => id === own[0]);
  if (!link) return area ? 'an area' : 'a road';
  const name = `${place(link.from)} – ${place(link.to)}`;
  return area ? `the area round ${name}` : name;
}
