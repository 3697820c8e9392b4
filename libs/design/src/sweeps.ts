import { InputError, type Study } from '#domain';
import { type Change, changed, type Figure, isTable } from './variants.js';

/** One sweep: what it varies, and each value as it was typed. */
export interface SweepAxis {
  name: string;
  settings: { label: string; change: Change }[];
}

const SWEEP = /^(?<name>(?<head>[^.[=]+)(?:\[(?<field>[^=]+)=(?<value>.*)\])?(?<rest>\.[^=]+)?)=(?<values>[^=]+)$/;
const SETTING = /^(?<times>x)?(?<figure>-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)$/i;
const EXAMPLES = 'carbonPricePerKg=0,0.1 or links[mode=rail].costPerVehicle=900,x1.5 or only=road,road+rail,all';

export function readAxis(text: string, flag: string): SweepAxis {
  const refuse = (message: string) => InputError.at(`${flag} ${text}`, message);
  const parts: Partial<Record<string, string>> = SWEEP.exec(text)?.groups ?? {};
  const { name, head = '', field, value = '', rest = '', values = '' } = parts;
  const inTable = field !== undefined || !!rest;
  if (!name || (!rest && (inTable || isTable(head)))) throw refuse(`must look like ${EXAMPLES}`);
  const figure: Figure = inTable
    ? { table: head, where: field === undefined ? undefined : { field, value }, path: rest.slice(1).split('.') }
    : { path: [head] };
  const changeTo = (label: string): Change => {
    if (name === 'only') return { onlyModes: label === 'all' ? label : label.split('+') };
    const setting = SETTING.exec(label)?.groups;
    if (!setting) throw refuse(`${JSON.stringify(label)} is neither a number nor a factor such as x1.5`);
    return setting.times ? { figure, times: Number(setting.figure) } : { figure, to: Number(setting.figure) };
  };
  return {
    name,
    settings: values.split(',').map((label) => ({ label: label.trim(), change: changeTo(label.trim()) })),
  };
}

/** One for every combination of the axes' settings. */
export const runsOf = (axes: SweepAxis[]) => axes.reduce((product, { settings }) => product * settings.length, 1);

/** The last axis turns fastest. */
export function settingsOf(axes: SweepAxis[], run: number): SweepAxis['settings'] {
  return axes.map(({ settings }, index) => settings[Math.floor(run / runsOf(axes.slice(index + 1))) % settings.length]);
}

export function variantOf(study: Study, axes: SweepAxis[], run: number, flag = 'sweep'): Study {
  const chosen = settingsOf(axes, run);
  try {
    return changed(
      study,
      chosen.map(({ change }) => change),
    );
  } catch (error) {
    const title = chosen.map(({ label }, index) => `${axes[index].name}=${label}`).join(' ');
    // The same mistake would be listed for every row of the table.
    throw error instanceof InputError ? new InputError(error.issues.slice(0, 1)).within(`${flag} ${title}`) : error;
  }
}
