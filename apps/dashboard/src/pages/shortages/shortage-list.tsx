import type { Shortage } from '#domain';
import { when } from '../../model/times.js';
import { figure, isNil } from '../../model/words.js';
import { useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { useFirst } from '../../ui/table.js';

/** With `brief`, each shortage gives only its first reason. */
export function ShortageList({ shortages, brief }: { shortages: Shortage[]; brief?: boolean }) {
  const { id, placeName } = useSnapshot();
  const [shown, more] = useFirst(shortages, 25);
  return (
    <>
      <ul className="entries" aria-label="Shortages">
        {shown.map(({ demand, node, item, due, quantity, late, unmet, reasons }) => (
          <li key={demand}>
            <p className="pair">
              <span>
                <a href={hrefOf(id, 'needs', { place: node, item })}>
                  <b>{placeName(node)}</b>, {item}
                </a>{' '}
                {!brief && (
                  <span className="muted">
                    {figure(quantity)} due {when(due)}
                  </span>
                )}
              </span>
              <span className="tags">
                {!isNil(late) && <span className="tag warn">{figure(late)} late</span>}
                {!isNil(unmet) && <span className="tag bad">{figure(unmet)} unmet</span>}
              </span>
            </p>
            {reasons.slice(0, brief ? 1 : undefined).map(({ text }, index) => (
              <p key={index}>{text}</p>
            ))}
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}
