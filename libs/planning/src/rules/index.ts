import { budget } from './budget.js';
import { closures } from './closures.js';
import { dailyHours } from './daily-hours.js';
import { fleetSize } from './fleet-size.js';
import { linkCapacity } from './link-capacity.js';
import { nodeThroughput } from './node-throughput.js';
import { notice, noticeToJoin } from './notice.js';
import { openToLoad, openToUnload } from './open-hours.js';
import { operatingHours } from './operating-hours.js';
import { rejections } from './rejections.js';
import type { BanRule, ResourceRule, Rule } from './rule.js';
import { timetable } from './timetable.js';
import { weightLimit } from './weight-limit.js';

// Every solver, the pins and the explanations know the limits on dispatches from these lists alone.
export const BAN_RULES: readonly BanRule[] = [
  closures,
  weightLimit,
  rejections,
  timetable,
  operatingHours,
  openToLoad,
  openToUnload,
  notice,
  dailyHours,
];
export const RESOURCE_RULES: readonly ResourceRule[] = [fleetSize, linkCapacity, nodeThroughput, noticeToJoin];

export const RULES: readonly Rule[] = [...BAN_RULES, ...RESOURCE_RULES, budget];

export function ruleNamed<Own extends Rule>(rules: readonly Own[], name: string): Own {
  const rule = rules.find((one) => one.name === name);
  if (!rule) throw new Error(`unknown rule ${name}`);
  return rule;
}
