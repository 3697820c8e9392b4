import { Undo2, Hourglass, Warehouse, X } from 'lucide-react';
import { type Map as MapLibre, Marker } from 'maplibre-gl';
import { type CSSProperties, type ReactNode, useEffect, useState } from 'react';
import { createPortal } from 'react-dom';
import { percent } from '../model/words.js';
import { usePicture } from '../shell/context.js';
import { toneOfShare } from '../ui/controls.js';
import { modeStyle } from '../ui/modes.js';
import type { Point } from './layout.js';
import type { Scene } from './scene.js';

function Pinned({
  map,
  at: [lon, lat],
  layer,
  children,
}: {
  map: MapLibre;
  at: Point;
  layer: string;
  children: ReactNode;
}) {
  const [marker] = useState(() =>
    new Marker({ element: document.createElement('div'), className: layer }).setLngLat([lon, lat]),
  );
  useEffect(() => void marker.setLngLat([lon, lat]), [marker, lon, lat]);
  useEffect(() => {
    // MapLibre would present the wrapper as a button of its own.
    const element = marker.addTo(map).getElement();
    for (const attribute of ['role', 'aria-label', 'tabindex']) element.removeAttribute(attribute);
    return () => void marker.remove();
  }, [marker, map]);
  return createPortal(children, marker.getElement());
}

/** A pie that fills with the share of need met. */
export const Pie = ({ share, onCourse }: { share: number; onCourse?: boolean }) => (
  <span
    className={`pie ${onCourse ? 'on-course' : toneOfShare(share)}`}
    style={{ '--share': `${share * 100}%` } as CSSProperties}
  />
);

export const Store = () => (
  <span className="store">
    <Warehouse />
  </span>
);

export const Barrier = () => (
  <span className="barrier">
    <X strokeWidth={3.5} />
  </span>
);

const SETBACKS = { recalled: Undo2, delayed: Hourglass };

export function Markers(props: { map: MapLibre; scene: Scene; chosen?: string; onChoose: (place: string) => void }) {
  const { map, scene, chosen, onChoose } = props;
  const { modes } = usePicture();
  return (
    <>
      {scene.places.map(({ id, name, at, share, onCourse }) => (
        <Pinned key={id} map={map} at={at} layer="place">
          <button
            aria-label={
              share === undefined ? name : `${name}, ${percent(share)} of need met${onCourse ? ', not due yet' : ''}`
            }
            title={name}
            aria-pressed={id === chosen}
            onClick={() => onChoose(id)}
          >
            {share === undefined ? <Store /> : <Pie share={share} onCourse={onCourse} />}
          </button>
        </Pinned>
      ))}
      {scene.barriers.map(({ link, at }) => (
        <Pinned key={link} map={map} at={at} layer="passive">
          <Barrier />
        </Pinned>
      ))}
      {scene.vehicles.map(({ dispatch: { id, vehicles, status }, mode, at }) => {
        const { Icon, colour } = modeStyle(mode, modes);
        const Setback = status === 'recalled' || status === 'delayed' ? SETBACKS[status] : undefined;
        return (
          <Pinned key={id} map={map} at={at} layer="passive">
            <span className={`vehicle ${status}`} style={{ '--mode': colour } as CSSProperties} aria-hidden>
              <Icon />
              <b>{vehicles}</b>
              {Setback && <Setback />}
            </span>
          </Pinned>
        );
      })}
    </>
  );
}
