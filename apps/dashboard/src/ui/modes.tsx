import { Helicopter, type LucideIcon, Package, Plane, Ship, TrainFront, Truck } from 'lucide-react';
import { useSnapshot } from '../shell/context.js';

export interface ModeStyle {
  colour: string;
  /** Dash and gap, in line widths, so that modes differ in more than colour. */
  dashes: number[];
  Icon: LucideIcon;
}

// A mode is any text, so its look is guessed from its name.
const KNOWN: [RegExp, ModeStyle][] = [
  [/rail|train/i, { colour: '#6b3fa0', dashes: [4, 1], Icon: TrainFront }],
  [/heli/i, { colour: '#a3307a', dashes: [2, 1, 0.6, 1], Icon: Helicopter }],
  [/air|plane|flight/i, { colour: '#9a5200', dashes: [0.8, 1.2], Icon: Plane }],
  [/sea|ship|water|river|barge|ferry|boat/i, { colour: '#1264b8', dashes: [2, 2], Icon: Ship }],
  [/road|truck|lorry|highway/i, { colour: '#34495a', dashes: [1, 0], Icon: Truck }],
];
const OTHER_COLOURS = ['#3c6e1f', '#0b6a72', '#6d5a00', '#7a4638'];

export function modeStyle(mode: string, modes: string[]): ModeStyle {
  const guess = (name: string) => KNOWN.find(([pattern]) => pattern.test(name))?.[1];
  const known = guess(mode);
  if (known && modes.find((other) => guess(other) === known) === mode) return known;
  const index = Math.max(0, modes.indexOf(mode));
  return { colour: OTHER_COLOURS[index % OTHER_COLOURS.length], dashes: [5 + index, 2], Icon: known?.Icon ?? Package };
}

export function Mode({ mode = '' }: { mode?: string }) {
  const { Icon, colour } = modeStyle(mode, useSnapshot().modes);
  return (
    <span className="mode">
      <Icon color={colour} /> {mode}
    </span>
  );
}
