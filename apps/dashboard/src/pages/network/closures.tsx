import type { ClosureView } from '#domain';
import { search } from '../../model/lists.js';
import { hasEnded } from '../../model/trips.js';
import { when } from '../../model/times.js';
import { counted } from '../../model/words.js';
import { closureName, reopen } from '../../orders/route-orders.js';
import { useNow, usePicture } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { OrderButton } from '../../ui/controls.js';
import { Table } from '../../ui/table.js';

const UNDERWAY = { return: 'Turn back', wait: 'Wait', continue: 'Go on' };

export const closureSpan = ({ from, until }: ClosureView) =>
  `${from ? `from ${when(from)} ` : ''}until ${until ? when(until) : 'further notice'}`;

export function Closures({ query }: { query: string }) {
  const picture = usePicture();
  const now = useNow();
  const standing = picture.state.closures.filter((closure) => !hasEnded(closure, now));
  const textOf = (closure: ClosureView) =>
    [closureName(closure, picture), ...closure.links.map(picture.linkName)].join(' ');
  return (
    <Table
      name="Closures"
      rows={search(standing, query, textOf)}
      keyOf={({ event, links, from, until }) => JSON.stringify([event, links, from, until])}
      empty={query ? 'No closure matches.' : 'Every link is open.'}
      columns={[
        { title: 'Closed', cell: (closure) => <b>{closureName(closure, picture)}</b> },
        {
          title: 'Links',
          cell: ({ links }) =>
            links.length ? (
              <a href={hrefOf(picture.id, 'map', { link: links[0] })}>{counted(links.length, 'link')}</a>
            ) : (
              'none'
            ),
        },
        { title: 'When', cell: closureSpan },
        { title: 'Vehicles on the way', cell: ({ underway }) => UNDERWAY[underway] },
        { title: 'Reported by', cell: ({ event }) => event?.author ?? 'The scenario' },
        {
          title: 'Actions',
          kind: 'actions',
          cell: (closure) => <OrderButton order={() => reopen(picture, closure)}>Reopen</OrderButton>,
        },
      ]}
    />
  );
}
