import {
  type Container,
  isRouted,
  type Link,
  type LoadUnit,
  type NoRouteCause,
  type Scenario,
  type VehicleType,
} from '#domain';
import type { Wording } from '../rules/wording.js';

/** Why no vehicle can ever take a unit over a link. */
export interface Defect {
  cause: NoRouteCause;
  text: string;
}

const figure = (amount: number) => amount.toLocaleString('en-US');
const exceeds = (amount: number, limit = Infinity) => amount > limit * (1 + 1e-9);
const bare = (mode: string) => mode.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** `types` are those of the fleets that are at the link's start, or can drive there. Gives nothing if one of them can carry the unit there. */
export function defectsOf(
  { containers = [], fleets }: Scenario,
  words: Wording,
  link: Link,
  types: VehicleType[],
  unit: LoadUnit,
): Defect[] {
  const [base, route] = [words.place(link.from), words.link(link.id)];
  const nor = fleets.some(isRouted) ? ', and none can drive there' : '';
  if (!types.length) return [{ cause: 'no-fleet', text: `No fleet is based at ${base}, where ${route} starts${nor}.` }];
  const able = types.filter(({ mode }) => mode === link.mode);
  if (!able.length) {
    const alike = types.find(({ mode }) => bare(mode) === bare(link.mode));
    const modes = [...new Set(types.map(({ mode }) => `"${mode}"`))].join(' or ');
    const spelt = `A mode is spelt two ways: link ${link.id} has "${link.mode}", but the ${alike?.id} at ${base} has "${alike?.mode}".`;
    const other = `No fleet at ${base} can use ${route}: its mode is "${link.mode}", and theirs is ${modes}.`;
    return [alike ? { cause: 'mode-spelling', text: spelt } : { cause: 'other-mode', text: other }];
  }
  const refusals = able.flatMap((type) => {
    if (exceeds(unit.weightKg, type.maxKg)) return [tooHeavy(unit, `${type.id} at ${base}`, type.maxKg)];
    if (exceeds(unit.volumeM3 ?? 0, type.maxM3)) return [tooBulky(unit, `${type.id} at ${base}`, type.maxM3)];
    if (!type.carries) return [undefined];
    const carried = containers.filter(({ id }) => Object.hasOwn(type.carries ?? {}, id));
    return carried.map((container) => refusalBy(container, unit, `${container.id} on a ${type.id} at ${base}`));
  });
  return refusals.every((refusal) => refusal !== undefined) ? refusals : [];
}

function refusalBy({ accepts, slots, maxKg, maxM3 }: Container, unit: LoadUnit, holder: string): Defect | undefined {
  if (accepts?.includes(unit.id) === false)
    return { cause: 'not-accepted', text: `The ${holder} does not accept ${unit.id}.` };
  if (exceeds(unit.weightKg, maxKg)) return tooHeavy(unit, holder, maxKg);
  if (exceeds(unit.volumeM3 ?? 0, maxM3)) return tooBulky(unit, holder, maxM3);
  if (exceeds(unit.slots ?? 1, slots))
    return { cause: 'too-big', text: `The ${holder} has ${slots} slots, and one ${unit.id} takes ${unit.slots ?? 1}.` };
}

function tooBulky({ id, volumeM3 = 0 }: LoadUnit, holder: string, maxM3 = 0): Defect {
  return {
    cause: 'too-big',
    text: `One ${id} takes ${figure(volumeM3)} m³, and the ${holder} holds ${figure(maxM3)} m³.`,
  };
}

function tooHeavy({ id, weightKg }: LoadUnit, holder: string, maxKg = 0): Defect {
  const text = `One ${id} weighs ${figure(weightKg)} kg, and the ${holder} takes ${figure(maxKg)} kg.`;
  return { cause: 'too-heavy', text };
}
