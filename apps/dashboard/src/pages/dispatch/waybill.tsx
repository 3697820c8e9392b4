import { sumOf } from '#collections';
import type { Manifest } from '#domain';
import { useRoadState } from '../../api/roads.js';
import { detourFinder } from '../../model/roads.js';
import { useSnapshot } from '../../shell/context.js';
import { type Fact, Headings, Paper, type SheetProps } from './paper.js';

/** What one vehicle of a dispatch carries. `index` is its place among the dispatch's. */
export function Waybill({ manifest, index, contactOf, ...sheet }: SheetProps & { manifest: Manifest; index: number }) {
  const snapshot = useSnapshot();
  const { links, units, placeName, vehicleType } = snapshot;
  const { words, say, name, list, figure, cargo, kg, km, fullTime } = sheet.text;
  const { fleet, legs } = sheet.trip;
  const [{ dispatch, from, to, leaves }] = legs;
  const link = links.get(dispatch.link);
  const detour = detourFinder(useRoadState(snapshot, leaves))(dispatch.link, leaves);
  const way = detour ?? link;
  const holds = manifest.containers ?? [manifest];
  const lines = holds.flatMap(({ load }, hold) =>
    Object.entries(load).map(([unit, count]) => {
      const { contents = {}, weightKg = 0 } = units.get(unit) ?? {};
      const items = Object.fromEntries(Object.entries(contents).map(([item, each]) => [item, each * count]));
      return {
        hold: manifest.containers ? say('numbered', name(dispatch.container ?? ''), hold + 1) : words.loose,
        unit,
        count,
        items,
        weight: weightKg * count,
      };
    }),
  );
  const facts: Fact[] = [
    [words.from, name(placeName(from)), contactOf({ node: from })],
    [words.to, name(placeName(to)), contactOf({ node: to })],
    [words.departure, fullTime(dispatch.depart)],
    [
      dispatch.status === 'recalled' ? words.backAgain : words.expectedArrival,
      dispatch.arrive ? fullTime(dispatch.arrive) : words.unknown,
    ],
    [
      words.vehicle,
      list([
        `${name(sheet.vehicle)} (${name(vehicleType(fleet)?.id ?? fleet)})`,
        say('oneOf', index + 1, dispatch.vehicles),
      ]),
      contactOf({ fleet, vehicle: sheet.vehicle }),
    ],
    [
      words.route,
      list([link && name(link.mode), detour && words.detour, !!way?.km && km(way.km), ...(way?.via ?? []).map(name)]),
    ],
  ];
  return (
    <Paper
      {...sheet}
      title={`${words.waybill} ${name(`${dispatch.id}/${index + 1}`)}`}
      facts={facts}
      roles={[words.loadedBy, words.driver, words.receivedBy]}
    >
      <table>
        <Headings titles={[words.container, words.loadUnits, words.contents, words.weight, words.received]} />
        <tbody>
          {lines.map(({ hold, unit, count, items, weight }, line) => (
            <tr key={line}>
              <td>{hold}</td>
              <td>{cargo({ [unit]: count })}</td>
              <td>{cargo(items)}</td>
              <td>{kg(weight)}</td>
              <td />
            </tr>
          ))}
          <tr>
            <th scope="row">{words.total}</th>
            <td>{figure(sumOf(lines, ({ count }) => count))}</td>
            <td />
            <td>{kg(sumOf(lines, ({ weight }) => weight))}</td>
            <td />
          </tr>
        </tbody>
      </table>
    </Paper>
  );
}
