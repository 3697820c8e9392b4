import { InputError } from '../input/input-error.js';
import { parse } from '../input/parse.js';
import { refuseLargeStudy, refuseLongTables } from '../input/size-limits.js';
import { isMaximised } from './measures.js';
import { type Rate, type Study, studySchema } from './study.js';
import { StudyReferences } from './study-references.js';

const TABLES = ['items', 'modes', 'nodes', 'links', 'demands'] as const;
const VEHICLE_FIELDS = ['costPerVehicle', 'minVehicles', 'maxVehicles', 'minFill', 'balancedWith'] as const;

/** Limits that contradict each other are not refused here: solving names them, with the other rules involved. */
export function readStudy(input: unknown): Study {
  if (typeof input === 'object' && input && 'time' in input && !('kind' in input))
    throw InputError.at('kind', 'must be "design" in a study. This looks like a scenario, which `lifeline plan` takes');
  refuseLongTables(input);
  const study = parse(studySchema, input);
  refuseLargeStudy(study);
  const references = new StudyReferences(study);
  for (const table of TABLES) {
    const ids = (study[table] ?? []).map((row) => row.id);
    references.expectDistinct(ids, (row) => `${table}[${row}].id`);
  }
  references.expectDistinct(study.stages ?? [], (row) => `stages[${row}]`);
  for (const check of [checkNodes, checkLinks, checkCargo, checkLimits, checkObjective]) check(study, references);
  references.settle();
  return study;
}

const itemsIn = (rate?: Rate) => (typeof rate === 'object' ? Object.keys(rate) : []);

function checkNodes({ nodes }: Study, references: StudyReferences): void {
  nodes.forEach(({ lat, lon, handling = {}, capacity }, row) => {
    const at = `nodes[${row}]`;
    references.refuseIf((lat === undefined) !== (lon === undefined), at, 'needs both lat and lon, or neither');
    references.expect(`${at}.capacity.modes`, 'mode', capacity?.modes);
    for (const [mode, { loadCost, unloadCost }] of Object.entries(handling)) {
      references.expect(`${at}.handling`, 'mode', mode);
      references.expect(`${at}.handling.${mode}.loadCost`, 'item', itemsIn(loadCost));
      references.expect(`${at}.handling.${mode}.unloadCost`, 'item', itemsIn(unloadCost));
    }
  });
}

function checkLinks({ links }: Study, references: StudyReferences): void {
  const withoutVehicles = new Set(links.filter((link) => !link.vehicleCapacity).map((link) => link.id));
  links.forEach((link, row) => {
    const at = `links[${row}]`;
    references.expect(`${at}.from`, 'node', link.from);
    references.expect(`${at}.to`, 'node', link.to);
    references.refuseIf(link.from === link.to, `${at}.to`, 'is the node that the link starts from');
    references.expect(`${at}.costPerUnit`, 'item', itemsIn(link.costPerUnit));
    for (const field of VEHICLE_FIELDS)
      references.refuseIf(
        link[field] !== undefined && !link.vehicleCapacity,
        `${at}.${field}`,
        'needs vehicleCapacity',
      );
    if (link.balancedWith === undefined) return;
    const field = `${at}.balancedWith`;
    references.expect(field, 'link', link.balancedWith);
    references.refuseIf(link.balancedWith === link.id, field, 'is the link itself');
    references.refuseIf(withoutVehicles.has(link.balancedWith), field, 'names a link that has no vehicleCapacity');
  });
}

function checkCargo({ items, links, supplies = [], demands }: Study, references: StudyReferences): void {
  const whole = new Set(items.filter((item) => item.whole).map((item) => item.id));
  supplies.forEach(({ node, item }, row) => {
    references.expect(`supplies[${row}].node`, 'node', node);
    references.expect(`supplies[${row}].item`, 'item', item);
  });
  const measured = links.some((link) => link.km);
  demands.forEach((demand, row) => {
    const at = `demands[${row}]`;
    references.expect(`${at}.node`, 'node', demand.node);
    references.expect(`${at}.item`, 'item', demand.item);
    references.expect(`${at}.stage`, 'stage', demand.stage);
    references.expect(`${at}.origin`, 'node', demand.origin);
    references.expect(`${at}.modes`, 'mode', demand.modes);
    references.refuseIf(demand.origin === demand.node, `${at}.origin`, 'is the node that the cargo is bound for');
    for (const field of ['modes', 'maxDetour'] as const)
      references.refuseIf(demand[field] !== undefined && demand.origin === undefined, `${at}.${field}`, 'needs origin');
    references.refuseIf(demand.maxDetour !== undefined && !measured, `${at}.maxDetour`, 'needs km on the links');
    const split = whole.has(demand.item) && !Number.isInteger(demand.quantity);
    references.refuseIf(split, `${at}.quantity`, `must be a whole number, as ${JSON.stringify(demand.item)} is whole`);
  });
}

function checkLimits({ limits = [] }: Study, references: StudyReferences): void {
  limits.forEach((limit, row) => {
    references.expect(`limits[${row}].measure`, 'measure', limit.measure);
    const [wanted, other] = isMaximised(limit.measure)
      ? (['atLeast', 'atMost'] as const)
      : (['atMost', 'atLeast'] as const);
    const mistaken = limit[wanted] === undefined || limit[other] !== undefined;
    references.refuseIf(mistaken, `limits[${row}]`, `a limit on ${limit.measure} takes ${wanted}, and not ${other}`);
  });
}

function checkObjective({ objective }: Study, references: StudyReferences): void {
  if (!objective) return;
  if (objective.method === 'weighted')
    return references.expect('objective.weights', 'measure', Object.keys(objective.weights));
  if (objective.method === 'lexicographic')
    return objective.order.forEach((measure, row) => references.expect(`objective.order[${row}]`, 'measure', measure));
  objective.goals.forEach(({ measure }, row) =>
    references.expect(`objective.goals[${row}].measure`, 'measure', measure),
  );
  if (objective.method === 'goals') return;
  objective.goals.forEach(({ measure, best, worst }, row) => {
    if (best === undefined || worst === undefined) return;
    const [side, ordered] = isMaximised(measure) ? ['above', best > worst] : ['below', best < worst];
    references.refuseIf(!ordered, `objective.goals[${row}].best`, `must be ${side} worst for ${measure}`);
  });
}
