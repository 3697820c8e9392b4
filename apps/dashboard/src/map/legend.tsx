import { Truck } from 'lucide-react';
import { usePicture } from '../shell/context.js';
import { modeStyle } from '../ui/modes.js';
import { Barrier, Pie, Store } from './markers.js';

export function Legend() {
  const { modes } = usePicture();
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
      {modes.map((mode) => {
        const { colour, dashes } = modeStyle(mode, modes);
        return (
          <li key={mode}>
            <svg width={26} height={6} aria-hidden>
              <path
                d="M0 3h26"
                stroke={colour}
                strokeWidth={2.5}
                strokeDasharray={dashes.map((part) => part * 2.5).join(' ')}
              />
            </svg>
            {mode}
          </li>
        );
      })}
      <li>Thicker links carry more</li>
    </ul>
  );
}
