import { type Change, type Figure, isTable } from '#design';
import { InputError } from '#domain';

/** One `--sweep`: what it varies, and each value as it was typed. */
export interface Dial {
  name: string;
  settings: { label: string; change: Change }[];
}

const SWEEP = /^(?<name>(?<head>[^.[=]+)(?:\[(?<field>[^=]+)=(?<value>.*)\])?(?<rest>\.[^=]+)?)=(?<values>[^=]+)$/;
const SETTING = /^(?<times>x)?(?<figure>-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)$/i;
const EXAMPLES = 'carbonPricePerKg=0,0.1 or links[mode=rail].costPerVehicle=900,x1.5 or only=road,road+rail,all';

export function readDial(text: string): Dial {
  const refuse = (message: string) => InputError.at(`--sweep ${text}`, message);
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
