import type { Measures } from '#domain';
import { isNil, signed } from '../model/words.js';
import { useSnapshot } from '../shell/context.js';

/** How the measures moved. Less is better for each, and the sign says so as well as the colour. */
export function Effects({ change }: { change: Measures }) {
  const { currency } = useSnapshot().scenario;
  const effects = [
    ['Cost', change.cost, ` ${currency}`],
    ['Lateness', change.lateness, ''],
    ['Unmet need', change.unmet, ''],
  ] as const;
  const moved = effects.filter(([, value]) => !isNil(value));
  return (
    <span className="tags">
      {moved.map(([name, value, unit]) => (
        <span key={name} className={`tag ${value > 0 ? 'warn' : 'good'}`}>
          {name} {signed(value)}
          {unit}
        </span>
      ))}
      {!moved.length && <span className="tag plain">Same cost and service</span>}
    </span>
  );
}
