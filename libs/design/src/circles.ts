import { entryOf, sumOf } from '#collections';
import type { Study } from '#domain';
import { keyOf, lookUp } from './ids.js';
import { quoted } from './requirements.js';
import type { CheckedDesign } from './result.js';
import type { Stage } from './stages.js';

const MOST_NAMED = 3;

const rounded = (value: number) => value.toLocaleString('en-US', { maximumFractionDigits: 2 });

function some(phrases: string[]): string {
  const rest = phrases.length - MOST_NAMED;
  return [...phrases.slice(0, MOST_NAMED), ...(rest > 0 ? [`and ${rest} more`] : [])].join('; ');
}

/** The rules let cargo go round in circles, which nobody would do; this says where a design relies on that. */
export function notesOnCircles(study: Study, design: CheckedDesign): string[] {
  const link = lookUp(study.links);
  const course = (from: string, links: string[]) => [from, ...links.map((id) => link(id).to)];
  const named = (nodes: string[]) => nodes.map(quoted).join(' → ');
  const notes: string[] = [];
  if (design.loops.length) {
    const loops = design.loops.map(
      ({ links, quantity }) => `${rounded(quantity)} round ${named(course(link(links[0]).from, links))}`,
    );
    const padded = limitsMetByLoops(study, design);
    const reason = padded.length ? ` Without it, ${some(padded)}.` : '';
    notes.push(
      `Cargo goes round in a loop that serves no demand: ${some(loops)}.${reason} ` +
        'The rules allow that, and it is paid for; see whether they say what you mean.',
    );
  }
  const winding = design.routes.flatMap(({ demand, from, links }) => {
    const nodes = course(from, links);
    return new Set(nodes).size < nodes.length ? `${quoted(demand)} by ${named(nodes)}` : [];
  });
  if (winding.length)
    notes.push(`Cargo comes back to a node by another mode, which the rules allow: ${some(winding)}.`);
  return notes;
}

/** Each least fill and least flow that the routes alone would break. */
function limitsMetByLoops(study: Study, { flows, loops, vehicles }: CheckedDesign): string[] {
  const [link, item] = [lookUp(study.links), lookUp(study.items)];
  const lanes = new Map<string, { id: string; stage: Stage; looped: number }>();
  for (const { links, stage, quantity, item: carried } of loops)
    for (const id of links)
      entryOf(lanes, keyOf(id, stage), () => ({ id, stage, looped: 0 })).looped += quantity * (item(carried).size ?? 1);
  return [...lanes.values()].flatMap(({ id, stage, looped }) => {
    const isHere = (row: { link: string; stage?: string }) => row.link === id && row.stage === stage;
    const { minFlow = 0, minFill = 0, vehicleCapacity = 0 } = link(id);
    const useful = Math.max(
      0,
      sumOf(flows.filter(isHere), (flow) => flow.quantity * (item(flow.item).size ?? 1)) - looped,
    );
    const room = vehicleCapacity * (vehicles.find(isHere)?.count ?? 0);
    const lane = `link ${quoted(id)}${stage === undefined ? '' : ` in ${quoted(stage)}`}`;
    const isUnder = (least: number) => useful < least * (1 - 1e-6);
    if (isUnder(minFill * room))
      return `${lane} would be ${rounded((100 * useful) / room)}% full, under its minFill of ${rounded(100 * minFill)}%`;
    return isUnder(minFlow) ? `${lane} would carry ${rounded(useful)}, under its minFlow of ${rounded(minFlow)}` : [];
  });
}
