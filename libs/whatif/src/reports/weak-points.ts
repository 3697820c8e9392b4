import type { Scenario } from '#domain';
import { type Content, flowMap, type MapPoint, remark, section, type Sheet, table } from '#report';
import { type FindingsOf, type Loss, TOTALS } from '../findings.js';
import type { Layout } from './layout.js';
import { type PartNames, partNames } from './names.js';
import { amount, differenceText, titleOf } from './wording.js';

type WeakPoints = FindingsOf<'weak-points'>;

const KINDS = { links: 'Links', hubs: 'Hubs', roads: 'Roads and bridges' };
const MOST_SHOWN = 10;
const MOST_NUMBERED_HUBS = 8;

export function weakPointsLayout(findings: WeakPoints, nameOf: PartNames): Layout {
  const { losses, undisturbed } = findings;
  const shown = TOTALS.filter((total) => total !== 'score' || findings.rankedBy.includes(total));
  const titles = shown.map((total) => titleOf(total, findings));
  const groups = Object.entries(KINDS)
    .map(([kind, title]) => ({ title, own: losses.filter((loss) => loss.kind === kind) }))
    .filter(({ own }) => own.length);
  const sheetOf = (title: string, own: Loss[]): Sheet => ({
    title,
    header: ['Rank', 'Lost', ...titles],
    rows: own.map(({ kind, id, unused, differences }, rank) => [
      String(rank + 1),
      `${nameOf({ kind, id })}${unused ? ' (not used)' : ''}`,
      ...shown.map((total) => differenceText(total, differences[total])),
    ]),
  });
  return {
    summary: [
      { title: 'With nothing lost', header: titles, rows: [shown.map((total) => amount(undisturbed.figures[total]))] },
      ...groups.map(({ title, own }) => sheetOf(`${title}: what losing each would add`, own.slice(0, MOST_SHOWN))),
    ],
    details: (scenario) => [
      groups.map(({ title, own }) => mapOf(title, own, findings, scenario)),
      groups.map(
        ({ title, own }) => own.length > MOST_SHOWN && section(`${title}: the whole ranking`, table(sheetOf('', own))),
      ),
    ],
    table: {
      header: ['kind', 'id', 'unused', ...TOTALS, ...TOTALS.map((total) => `withinSpread.${total}`)],
      rows: losses.map(({ kind, id, unused, differences }) => [
        kind,
        id,
        unused,
        ...TOTALS.map((total) => differences[total].by),
        ...TOTALS.map((total) => differences[total].withinSpread ?? undefined),
      ]),
    },
  };
}

const HARMS = [
  { total: 'unmet', harm: 'its loss leaves need unmet', colour: '#b00020' },
  { total: 'lateness', harm: 'delays relief', colour: '#d55e00' },
  { total: 'cost', harm: 'only costs more', colour: '#0072b2' },
] as const;
const HARMLESS = { harm: 'no clear harm', colour: '#b4bcc8' };

function harmOf({ differences }: Loss): { harm: string; colour: string } {
  return HARMS.find(({ total }) => differences[total].by > 0 && !differences[total].withinSpread) ?? HARMLESS;
}

function mapOf(title: string, losses: Loss[], findings: WeakPoints, scenario: Scenario): Content {
  const { nodes, links, roads: { credit } = {} } = scenario;
  const measure =
    findings.rankedBy.find((total) => losses.some(({ differences }) => differences[total].by > 0)) ?? 'cost';
  const sizeOf = (loss: Loss) => (harmOf(loss) === HARMLESS ? 0 : Math.max(0, loss.differences[measure].by));
  const nameOf = partNames(scenario);
  const tipOf = (loss: Loss) =>
    `${losses.indexOf(loss) + 1}. ${nameOf(loss)}: ${differenceText(measure, loss.differences[measure])}`;
  const hubs = new Map(losses.flatMap((loss) => (loss.kind === 'hubs' ? [[loss.id, loss]] : [])));
  const most = Math.max(...losses.map(sizeOf)) || 1;
  const places = new Map<string, MapPoint & { rank: number }>();
  for (const { id, name = id, lat, lon } of nodes) {
    if (lat === undefined || lon === undefined) continue;
    const hub = hubs.get(id);
    const rank = hub ? losses.indexOf(hub) : losses.length;
    const halo = hub && harmOf(hub) !== HARMLESS && { kind: harmOf(hub).harm, share: sizeOf(hub) / most };
    const label = halo && rank < MOST_NUMBERED_HUBS ? `${rank + 1}. ${name}` : name;
    places.set(id, { lat, lon, label, marker: 'dot', tip: hub && tipOf(hub), rank, ...(halo && { halo }) });
  }
  if (!places.size) return section(`${title} on the map`, remark('Give the nodes lat and lon to see this on a map.'));
  const lookOf = (loss: Loss) => {
    const faint = harmOf(loss) === HARMLESS;
    const label = !faint && losses.indexOf(loss) < MOST_SHOWN ? String(losses.indexOf(loss) + 1) : undefined;
    return { kind: harmOf(loss).harm, amount: sizeOf(loss), tip: tipOf(loss), label, faint };
  };
  // A link on several roads is drawn as the worst of them.
  const worst = new Map(
    losses.toReversed().flatMap((loss) => (hubs.size || loss.lines ? [] : loss.links.map((id) => [id, loss]))),
  );
  const strokes = links.flatMap((link) => {
    const [from, to, loss] = [places.get(link.from), places.get(link.to), worst.get(link.id)];
    return from && to && loss ? { from, to, ...lookOf(loss) } : [];
  });
  const roads = losses.flatMap((loss) => (loss.lines ? { lines: loss.lines, ...lookOf(loss) } : []));
  const colourOf = (kind: string) => (HARMS.find(({ harm }) => harm === kind) ?? HARMLESS).colour;
  const inOrder = [...places.values()].sort((a, b) => a.rank - b.rank);
  return section(
    `${title} on the map`,
    flowMap({
      title: `${title} by what losing each would cost`,
      places: inOrder,
      strokes,
      roads,
      credit,
      colourOf,
      meanings: {},
    }),
    remark(
      `Size shows what the loss adds to: ${titleOf(measure, findings)}. Numbers are ranks; point at a mark for its figure.`,
    ),
  );
}
