import { Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { WELL_SERVED } from '../model/needs.js';
import { percent } from '../model/words.js';
import type { OrderSpec } from '../orders/order.js';
import { useOrder } from '../shell/context.js';
import { useMay } from '../shell/session.js';

export type Options = (readonly [value: string, label: string])[];

interface Control {
  label: string;
  value: string;
  onChange: (value: string) => void;
}

export function SearchBox({ label, value, onChange }: Control) {
  return (
    <label className="search">
      <Search />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        onChange={({ target }) => onChange(target.value)}
      />
    </label>
  );
}

export const OptionList = ({ options }: { options: Options }) =>
  options.map(([value, label]) => (
    <option key={value} value={value}>
      {label}
    </option>
  ));

export function Choice({ label, value, onChange, options }: Control & { options: Options }) {
  return (
    <select aria-label={label} value={value} onChange={({ target }) => onChange(target.value)}>
      <OptionList options={options} />
    </select>
  );
}

export function Switch({ label, value, onChange, options }: Control & { options: Options }) {
  return (
    <div className="switch" role="group" aria-label={label}>
      {options.map(([option, text]) => (
        <button key={option} aria-pressed={option === value} onClick={() => onChange(option)}>
          {text}
        </button>
      ))}
    </div>
  );
}

/** `order` is called on a click, so that a table does not build a form for each of its rows. */
export function OrderButton(props: { order: () => OrderSpec; className?: string; children: ReactNode }) {
  const start = useOrder();
  if (!useMay('dispatcher')) return null;
  // A settled row leaves its list, so the second half of a double click would land on the next one.
  return (
    <button className={props.className} onClick={({ detail }) => detail < 2 && start(props.order())}>
      {props.children}
    </button>
  );
}

export const toneOfShare = (share: number) => (share >= WELL_SERVED ? 'good' : share >= 0.6 ? 'warn' : 'bad');

export const NotPlannedYet = () => <span className="tag plain">Not planned yet</span>;

/** A share of need. There is none while all the need lies beyond what the plan looks ahead to. */
export function Share({ share }: { share?: number }) {
  if (share === undefined) return <NotPlannedYet />;
  return (
    <span className="share">
      <span className="meter">
        <span className={toneOfShare(share)} style={{ width: `${share * 100}%` }} />
      </span>
      {percent(share)}
    </span>
  );
}
