import { type Scenario, scenarioFileSchema, unitsOf } from '../scenario.js';
import { checkBothWays, oneWayLinks } from './both-ways.js';
import { checkDirectModes, directLinks } from './direct-links.js';
import { withEstimatedHours } from './estimated-hours.js';
import { checkGoals } from './goals.js';
import { checkMovingEnd } from './horizon-checks.js';
import { InputError, type InputIssue } from './input-error.js';
import { parse } from './parse.js';
import { checkRecurrence, checkOccurrenceCount } from './demand-checks.js';
import { knownIds, References } from './references.js';
import { refuseLargeScenario, refuseLongTables } from './size-limits.js';
import { checkTimetables } from './timetables.js';
import { unworkableSettings } from './unworkable/index.js';
import { refuseBadThreats } from './route-checks.js';

const TABLES = [
  'items',
  'loadUnits',
  'containers',
  'vehicleTypes',
  'modes',
  'nodes',
  'links',
  'fleets',
  'demands',
] as const;

// Found while reading, when the rows in which links were written are still known.
const warnings = new WeakMap<Scenario, InputIssue[]>();

export function readScenario(input: unknown): Scenario {
  refuseLongTables(input);
  if (typeof input === 'object' && input && 'kind' in input && input.kind === 'design')
    throw InputError.at('kind', 'this is a design study, which `lifeline design` takes, and not a scenario');
  const { scenario, unknownHours } = withEstimatedHours(parse(scenarioFileSchema, input));
  const references = new References(knownIds(scenario));
  for (const table of TABLES) {
    const ids = (scenario[table] ?? []).map((row) => row.id);
    references.expectDistinct(ids, (row) => `${table}[${row}].id`);
  }
  checkCargo(scenario, references);
  checkNetwork(scenario, references);
  checkBothWays(scenario.links, references);
  checkTimetables(scenario, scenario.links, (row) => `links[${row}]`, references);
  checkFleets(scenario, references);
  checkDirectModes(scenario, references);
  checkGoals(scenario, references);
  checkMovingEnd(scenario, 'planAheadHours', references);
  checkOccurrenceCount(scenario.demands, scenario.time, 'demands', references);
  for (const { field, message } of unknownHours) references.refuse(field, message);
  references.settle();
  // Only now, so that mistakes are reported in the rows in which they were written.
  const stated = { ...scenario, links: oneWayLinks(scenario.links) };
  const whole = { ...stated, links: [...stated.links, ...directLinks(stated)] };
  refuseLongTables(whole);
  refuseLargeScenario(whole);
  refuseBadThreats(whole);
  const findings = unworkableSettings(whole, scenario.links);
  references.refuseFatal(findings);
  references.settle();
  warnings.set(whole, findings);
  return whole;
}

/** The settings that cannot work, although the scenario can be planned without them. */
export function settingWarnings(scenario: Scenario): InputIssue[] {
  const findings = warnings.get(scenario) ?? unworkableSettings(scenario, scenario.links);
  return findings.map(({ field, message }) => ({ field, message }));
}

function checkCargo(scenario: Scenario, references: References): void {
  const { loadUnits = [], containers = [] } = scenario;
  const loose = new Set(
    unitsOf(scenario)
      .slice(loadUnits.length)
      .map((unit) => unit.id),
  );
  loadUnits.forEach((unit, row) => {
    for (const item of Object.keys(unit.contents)) references.expect(`loadUnits[${row}].contents`, 'item', item);
    if (loose.has(unit.id)) references.refuse(`loadUnits[${row}].id`, 'is also the id of an item that travels loose');
  });
  containers.forEach((container, row) => {
    for (const unit of container.accepts ?? []) references.expect(`containers[${row}].accepts`, 'unit', unit);
  });
  scenario.supplies.forEach((supply, row) => {
    references.expect(`supplies[${row}].node`, 'node', supply.node);
    references.expect(`supplies[${row}].unit`, 'unit', supply.unit);
  });
  scenario.demands.forEach((demand, row) => {
    references.expect(`demands[${row}].node`, 'node', demand.node);
    references.expect(`demands[${row}].item`, 'item', demand.item);
    checkRecurrence(demand, `demands[${row}]`, references);
  });
}

function checkNetwork(scenario: Scenario, references: References): void {
  scenario.nodes.forEach(({ lat, lon }, row) => {
    if ((lat === undefined) !== (lon === undefined))
      references.refuse(`nodes[${row}]`, 'needs both lat and lon, or neither');
  });
  scenario.links.forEach((link, row) => {
    references.expect(`links[${row}].from`, 'node', link.from);
    references.expect(`links[${row}].to`, 'node', link.to);
    if (link.from === link.to) references.refuse(`links[${row}].to`, 'is the node that the link starts from');
    link.closed?.forEach(({ from, until }, index) => {
      references.expectOrder(`links[${row}].closed[${index}].until`, from, until);
    });
  });
}

function checkFleets(scenario: Scenario, references: References): void {
  scenario.vehicleTypes.forEach(({ carries = {} }, row) => {
    for (const container of Object.keys(carries))
      references.expect(`vehicleTypes[${row}].carries`, 'container', container);
  });
  scenario.fleets.forEach(({ base, vehicleType, count, vehicles = [] }, row) => {
    references.expect(`fleets[${row}].base`, 'node', base);
    references.expect(`fleets[${row}].vehicleType`, 'vehicle type', vehicleType);
    references.expectDistinct(vehicles, (index) => `fleets[${row}].vehicles[${index}]`);
    if (vehicles.length > count)
      references.refuse(`fleets[${row}].vehicles`, `has ${vehicles.length} names, but count is ${count}`);
  });
}
