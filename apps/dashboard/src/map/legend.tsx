import { Truck } from 'lucide-react';
import { useMemo } from 'react';
import { useRoadMap } from '../api/roads.js';
import { ROAD_CLASSES } from '../model/roads.js';
import { useSnapshot } from '../shell/context.js';
import { modeStyle } from '../ui/modes.js';
import { Barrier, Pie, Store } from './markers.js';
import { LIMITED_COLOUR, ROAD_LOOKS, THREAT_LOOK } from './style.js';

const Line = ({
  name,
  colour,
  width,
  dashes = [],
}: {
  name: string;
  colour: string;
  width: number;
  dashes?: number[];
}) => (
  <li>
    <svg width={22} height={6} aria-hidden>
      <path
        d="M0 3h22"
        stroke={colour}
        strokeWidth={width}
        strokeDasharray={dashes.map((part) => part * width).join(' ')}
      />
    </svg>
    {name}
  </li>
);

export function Legend() {
  const { modes, state } = useSnapshot();
  const roads = useRoadMap(state);
  const ranks = useMemo(
    () => new Set(roads?.features.map(({ properties }) => ROAD_CLASSES[properties.class][1])),
    [roads],
  );
  return (
    <ul className="legend" aria-label="Legend">
      <li title="Of what is due by this time; until something is due, of the first need">
        <Pie share={0.3} />
        <Pie share={1} /> Need met
      </li>
      <li>
        <Pie share={0.3} onCourse /> Not due yet
      </li>
      <li>
        <Store /> Depot or hub
      </li>
      <li>
        <Barrier /> Closed
      </li>
      <li>
        <span className="vehicle">
          <Truck />
        </span>
        Under way
      </li>
      <li>
        <span className="vehicle planned">
          <Truck />
        </span>
        Planned
      </li>
      {state.threats.length > 0 && <Line name="Likely to close" {...THREAT_LOOK} />}
      {modes.map((mode) => (
        <Line key={mode} name={roads ? `Trip by ${mode}` : mode} width={2.5} {...modeStyle(mode, modes)} />
      ))}
      {ROAD_LOOKS.filter((_, rank) => ranks.has(rank)).map((look) => (
        <Line key={look.name} {...look} width={1.5 * look.width} />
      ))}
      {ranks.size > 0 && <Line name="Limited" colour={LIMITED_COLOUR} width={4} />}
    </ul>
  );
}
