import { Pentagon } from 'lucide-react';
import { useEffect } from 'react';
import type { OrderSpec } from '../orders/order.js';
import { closeAround, closeDrawnArea } from '../orders/route-orders.js';
import { markArea } from '../orders/threat-orders.js';
import { useOrder, useSnapshot } from '../shell/context.js';
import { useMay } from '../shell/session.js';
import { near, type Point, rounded } from './layout.js';

/** The buttons for drawing an area that is closed, or may close. `corners` is undefined until the user starts. */
export function AreaTool({ corners, onCorners }: { corners?: Point[]; onCorners: (corners?: Point[]) => void }) {
  const snapshot = useSnapshot();
  const start = useOrder();
  useEffect(() => {
    const cancel = ({ key }: KeyboardEvent) => key === 'Escape' && onCorners(undefined);
    addEventListener('keydown', cancel);
    return () => removeEventListener('keydown', cancel);
  }, [onCorners]);
  if (!useMay('dispatcher')) return null;

  const finish = (order: OrderSpec) => {
    onCorners(undefined);
    start(order);
  };
  const ring = [...(corners ?? []), ...(corners ?? []).slice(0, 1)].map(([lon, lat]) => [
    rounded(near(lon, 0)),
    rounded(lat),
  ]);
  const area = { type: 'Polygon' as const, coordinates: [ring] };
  return (
    <>
      <button onClick={() => onCorners(corners ? undefined : [])}>
        <Pentagon /> {corners ? 'Stop drawing' : 'Close an area'}
      </button>
      {corners && corners.length < 3 && (
        <>
          <span className="hint">Click the area's corners on the map, or</span>
          <button onClick={() => finish(closeAround(snapshot))}>Give a place and a radius</button>
        </>
      )}
      {corners && corners.length >= 3 && (
        <>
          <button className="primary" onClick={() => finish(closeDrawnArea(snapshot, area))}>
            Finish the area
          </button>
          <button onClick={() => finish(markArea(snapshot, area))}>Only likely to close</button>
        </>
      )}
    </>
  );
}
