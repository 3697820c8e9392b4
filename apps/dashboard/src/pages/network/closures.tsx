import type { ClosureView, RoadRestrictionView } from '#domain';
import { type Point, pointAlong, rounded } from '../../map/layout.js';
import { search } from '../../model/lists.js';
import { hasEnded } from '../../model/dispatches.js';
import { restrictionName, stretchName } from '../../model/roads.js';
import { threatName, threatsAt, threatTerms } from '../../model/threats.js';
import { when } from '../../model/times.js';
import { counted } from '../../model/words.js';
import type { OrderSpec } from '../../orders/order.js';
import { liftRestriction } from '../../orders/road-orders.js';
import { closureName, reopen } from '../../orders/route-orders.js';
import { withdrawThreat } from '../../orders/threat-orders.js';
import { useNow, useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { OrderButton } from '../../ui/controls.js';
import { Table } from '../../ui/table.js';

const UNDERWAY = { return: 'Turn back', wait: 'Wait', continue: 'Go on' };

export const closureSpan = ({ from, until }: Pick<ClosureView, 'from' | 'until'>) =>
  `${from ? `from ${when(from)} ` : ''}until ${until ? when(until) : 'further notice'}`;

/** A closure, a limit or a threat, of links or of roads. */
interface Row {
  key: string;
  name: string;
  text: string;
  effect: string;
  /** What the map shows of it. */
  choice?: Record<string, string>;
  span: string;
  underway?: string;
  author?: string;
  lift: [label: string, order: () => OrderSpec];
}

function middleOf({ segments }: Pick<RoadRestrictionView, 'segments'>) {
  const points = segments[segments.length >> 1]?.geometry.coordinates as Point[] | undefined;
  return points && { road: pointAlong(points, 0.5).toReversed().map(rounded).join() };
}

export function Closures({ query }: { query: string }) {
  const snapshot = useSnapshot();
  const now = useNow();
  const restrictions = (snapshot.roads?.restrictions ?? []).filter((one) => !hasEnded(one, now));
  const closures = snapshot.state.closures
    .filter((closure) => !hasEnded(closure, now))
    .map((closure): Row => {
      const { event, links, detoured = [], from, until } = closure;
      const roads = restrictions.find((one) => one.event.id === event?.id && one.event.source === event.source);
      const effects = [
        links.length && `${counted(links.length, 'link')} closed`,
        detoured.length && counted(detoured.length, 'detour'),
      ];
      return {
        key: JSON.stringify([event, links, from, until]),
        name:
          roads && !closure.area && closure.via === undefined
            ? stretchName(roads.segments)
            : closureName(closure, snapshot),
        text: links.map(snapshot.linkName).join(' '),
        effect: effects.filter(Boolean).join(', ') || 'No link is affected',
        choice: (roads && middleOf(roads)) ?? (links.length ? { link: links[0] } : undefined),
        span: closureSpan(closure),
        underway: UNDERWAY[closure.underway],
        author: event?.author,
        lift: ['Reopen', () => reopen(snapshot, closure)],
      };
    });
  const limits = restrictions
    .filter(({ closed }) => !closed)
    .map((limit): Row => ({
      key: JSON.stringify(limit.event),
      name: stretchName(limit.segments),
      text: '',
      effect: restrictionName(limit),
      choice: middleOf(limit),
      span: closureSpan(limit),
      author: limit.event.author,
      lift: ['Lift', () => liftRestriction(limit)],
    }));
  const threats = threatsAt(snapshot.state.threats, now).map((threat, turn): Row => ({
    key: `threat ${turn}`,
    name: threatName(threat, snapshot),
    text: threat.links.map(snapshot.linkName).join(' '),
    effect: threat.links.length ? `${counted(threat.links.length, 'link')} likely to close` : 'No link is affected',
    choice: middleOf(threat) ?? (threat.links.length ? { link: threat.links[0] } : undefined),
    span: threatTerms(threat),
    author: threat.event?.author,
    lift: ['Withdraw', () => withdrawThreat(snapshot, threat)],
  }));
  return (
    <Table
      name="Closures"
      rows={search([...closures, ...limits, ...threats], query, ({ name, text }) => `${name} ${text}`)}
      keyOf={({ key }) => key}
      empty={query ? 'No closure matches.' : 'Every link is open.'}
      columns={[
        { title: 'Where', cell: ({ name }) => <b>{name}</b> },
        {
          title: 'Effect',
          cell: ({ effect, choice }) => (choice ? <a href={hrefOf(snapshot.id, 'map', choice)}>{effect}</a> : effect),
        },
        { title: 'When', cell: ({ span }) => span },
        { title: 'Vehicles on the way', cell: ({ underway }) => underway },
        { title: 'Reported by', cell: ({ author }) => author ?? 'The scenario' },
        {
          title: 'Actions',
          kind: 'actions',
          cell: ({ lift: [label, order] }) => <OrderButton order={order}>{label}</OrderButton>,
        },
      ]}
    />
  );
}
