import type { Delivery, Service } from '../plan.js';
import type { Demand } from '../scenario.js';
import { type Audit, grouped, total } from './audit.js';
import { checkOpenedItems, ITEM_TOLERANCE, type Opened, type Serving } from './opened-items.js';
import { utc } from './rulebook.js';
import { tidy } from './score.js';
import type { Opening } from './stock.js';
import type { Totals } from './totals.js';

export function checkDeliveries(audit: Audit, deliveries: Delivery[]): Opening[] {
  return deliveries.flatMap(({ node, at, load }) => {
    const subject = `delivery at ${node}`;
    const period = audit.period(subject, at);
    if (!audit.rules.nodes.has(node)) audit.fault(subject, 'unknown node');
    return period === undefined ? [] : [{ node, period, cargo: audit.cargo(subject, load) }];
  });
}

export interface ServiceRecord {
  lateness: number;
  unmet: number;
  shares: Totals['shares'];
}

/** Rules 6 and 7, and the measures of service. */
export function checkService(audit: Audit, opened: Opened, served: Service[]): ServiceRecord {
  const { rules } = audit;
  const servings = readServings(audit, served);
  checkOpenedItems(audit, opened, servings);
  const byDemand = grouped(servings, (serving) => serving.demand);
  const shares: Totals['shares'] = [];
  let [lateness, unmet] = [0, 0];
  for (const demand of rules.scenario.demands) {
    const own = byDemand.get(demand) ?? [];
    const [due, urgency] = [rules.due(demand), rules.urgency(demand)];
    const open = demand.quantity - total(own, ({ quantity }) => quantity);
    if (open < -ITEM_TOLERANCE) audit.fault(`demand ${demand.id}`, `it is served ${-open} above its quantity`);
    const short = open > 1e-9 ? open : 0;
    if (due >= rules.periods) {
      if (short) flagBeyondHorizon(audit, demand, short);
      continue;
    }
    const latePeriods =
      total(own, ({ period, quantity }) => quantity * Math.max(0, period - due)) + short * (rules.periods - due);
    lateness += urgency * latePeriods * rules.periodHours;
    unmet += urgency * short;
    const onTime = total(own, ({ period, quantity }) => (period <= due ? quantity : 0));
    if (urgency * demand.quantity)
      shares.push({
        node: demand.node,
        need: urgency * demand.quantity,
        onTime: urgency * onTime,
        met: urgency * (demand.quantity - short),
      });
  }
  const byNode = [...grouped(shares, (share) => share.node)].map(([node, own]) => {
    const inAll = (part: 'need' | 'onTime' | 'met') => total(own, (share) => share[part]);
    return { node, need: inAll('need'), onTime: inAll('onTime'), met: inAll('met') };
  });
  return { lateness, unmet, shares: byNode };
}

/** Such a demand counts in no measure, so nothing else would show that it is left out. */
function flagBeyondHorizon({ rules, flags }: Audit, { id, node, item, due }: Demand, open: number): void {
  const [at, end] = [utc(Date.parse(due)), rules.timeOf(rules.periods)];
  const message = `demand ${id} is not planned: its ${tidy(open)} of ${item} are due at ${rules.names.place(node)} on ${rules.names.time(at)}, and the horizon ends on ${rules.names.time(end)}`;
  flags.push({ kind: 'beyond-horizon', node, demand: id, at, message });
}

function readServings(audit: Audit, served: Service[]): Serving[] {
  return served.flatMap(({ demand: id, at, quantity }) => {
    const subject = `demand ${id}`;
    const demand = audit.rules.demands.get(id);
    const period = audit.period(subject, at);
    if (!demand) audit.fault(subject, 'unknown demand');
    if (quantity < 0) audit.fault(subject, `${quantity} is below 0`);
    if (!demand || period === undefined || quantity < 0) return [];
    if (period >= audit.history.nextPeriod && period < audit.rules.notBefore(demand.earliest)) {
      audit.fault(subject, `it is served at ${at}, before its earliest time`);
    }
    return [{ demand, period, quantity }];
  });
}
