import { InputError } from './input/input-error.js';
import { unknownName } from './input/nearest-name.js';

export const FRONT_POINTS = { usual: 9, most: 100 };

export function knownMeasures<Name extends string>(
  named: readonly string[],
  known: readonly Name[],
  field: string,
): Name[] {
  const unknown = named.find((measure) => !known.includes(measure as Name));
  if (unknown !== undefined) throw InputError.at(field, unknownName('measure', unknown, known));
  return named as Name[];
}

/** The measures of a front or a payoff table: those that were named, or else the first of the `usual` ones. */
export function measuresToTrade<Name extends string>(
  named: readonly string[] | true,
  { known, usual, most = Infinity }: { known: readonly Name[]; usual: readonly Name[]; most?: number },
  field: string,
): Name[] {
  const measures = knownMeasures(named === true ? usual.slice(0, most) : named, known, field);
  if (measures.length > most) throw InputError.at(field, `takes ${most} measures, not ${measures.length}`);
  if (new Set(measures).size < Math.max(2, measures.length))
    throw InputError.at(field, 'needs two different measures, such as cost,co2Kg');
  return measures;
}
