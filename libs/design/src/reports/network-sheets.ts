import { byId } from '#collections';
import { placeNames, type Study } from '#domain';
import type { Sheet } from '#report';
import type { CheckedDesign } from '../result.js';
import { sheet } from './sheets.js';
import { amount, percent } from './wording.js';

/** What moves where in a design. */
export function networkSheets(study: Study, { indicators, routes, loops, unmet }: CheckedDesign) {
  const [links, demands, nameOf] = [byId(study.links), byId(study.demands), placeNames(study)];
  const endOf = (link: string, end: 'from' | 'to') => nameOf(links.get(link)?.[end] ?? '');
  const demandName = (id: string) => `${demands.get(id)?.item} for ${nameOf(demands.get(id)?.node ?? '')} (${id})`;
  const course = (ids: string[]) => ids.map((id) => ` -${links.get(id)?.mode}→ ${endOf(id, 'to')}`).join('');
  const times = (factor: number | undefined) => (factor === undefined ? '' : `${factor.toFixed(2)}×`);
  const detours = indicators.detours.filter(({ detour, maxDetour }) => maxDetour ?? detour > 1.005);
  return {
    modes: sheet('Mode shares', indicators.modeShares, [
      ['mode', (row) => row.mode],
      ['share', (row) => percent(row.share)],
      ['size', (row) => amount(row.size)],
      ['size × km', (row) => (row.sizeKm ? amount(row.sizeKm) : '')],
    ]),
    terminals: sheet('Terminals', indicators.terminals, [
      ['place', (row) => nameOf(row.node)],
      ['opened', ({ open }) => (open === undefined ? '' : open ? 'yes' : 'no')],
      ['in', (row) => amount(row.in)],
      ['out', (row) => amount(row.out)],
      ['changes mode', (row) => amount(row.transferred)],
      ['peak', (row) => amount(row.peak)],
      ['capacity', (row) => amount(row.limit)],
      ['use', (row) => percent(row.use)],
    ]),
    unmet: sheet('Unmet demand', unmet, [
      ['demand', (row) => demandName(row.demand)],
      ['stage', (row) => row.stage],
      ['pieces', (row) => amount(row.quantity)],
    ]),
    flows: sheet('Flows', indicators.lanes, [
      ['route', ({ link }) => `${endOf(link, 'from')} → ${endOf(link, 'to')}`],
      ['link', (row) => row.link],
      ['mode', (row) => links.get(row.link)?.mode],
      ['size', (row) => amount(row.size)],
      ['vehicles', (row) => amount(row.vehicles)],
      ['fill', (row) => percent(row.fill)],
    ]),
    routes: sheet(
      'Routes',
      routes.toSorted((a, b) => b.quantity - a.quantity),
      [
        ['demand', (row) => demandName(row.demand)],
        ['stage', (row) => row.stage],
        ['pieces', (row) => amount(row.quantity)],
        ['route', (row) => nameOf(row.from) + course(row.links)],
      ],
    ),
    loops: sheet('Loops', loops, [
      ['item', (row) => row.item],
      ['stage', (row) => row.stage],
      ['pieces', (row) => amount(row.quantity)],
      ['loop', (row) => `${endOf(row.links[0], 'from')}${course(row.links)}`],
    ]),
    detours: sheet(
      'Detours',
      detours.sort((a, b) => b.detour - a.detour),
      [
        ['demand', (row) => demandName(row.demand)],
        ['stage', (row) => row.stage],
        ['mean km', (row) => amount(row.km)],
        ['shortest', (row) => amount(row.shortestKm)],
        ['detour', (row) => times(row.detour)],
        ['allowed', (row) => times(row.maxDetour)],
      ],
    ),
  } satisfies Record<string, Sheet>;
}
