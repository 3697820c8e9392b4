import type { Changes, Quantity, Scenario, Stress } from '#domain';
import { type Content, html, section, table } from '#report';
import type { Findings, Hazards } from '../findings.js';
import { partNames } from './names.js';
import { amount } from './wording.js';

/** What was asked, so that a report can be read without its experiment file. */
export function premisesOf(findings: Findings, scenario: Scenario): Content {
  const alternatives = findings.kind === 'weak-points' ? [findings.undisturbed] : findings.alternatives;
  const rows = alternatives.map(({ name, policy, changes }) => [name, policy, changesText(changes)]);
  // A grid's table names each cell already.
  const isTelling = !findings.axes.length && rows.some(([name, policy, changes]) => name !== policy || changes);
  const hazards = findings.kind === 'stress' ? hazardsText(named(findings.hazards, scenario)) : [];
  return [
    hazards.length > 0 &&
      section(
        'The model of disasters',
        html`<ul>
          ${hazards.map((line) => html`<li>${line}</li>`)}
        </ul>`,
      ),
    isTelling && section('The alternatives', table({ header: ['Alternative', 'Policy', 'Changes'], rows })),
  ];
}

function named({ outages, surges, fleetLosses }: Hazards, scenario: Scenario): Hazards {
  const nameOf = partNames(scenario);
  return {
    outages: outages.map((one) => ({ ...one, only: one.only?.map((id) => nameOf({ kind: one.of ?? 'links', id })) })),
    surges: surges.map((one) => ({ ...one, only: one.only?.map((id) => nameOf({ kind: 'hubs', id })) })),
    fleetLosses,
  };
}

function changesText(changes: Changes): string {
  const plain = (value: unknown): string => {
    if (Array.isArray(value)) return value.map(plain).join('; ');
    if (typeof value !== 'object' || !value) return String(value);
    return Object.entries(value)
      .flatMap(([field, given]) => (given === undefined ? [] : `${field === 'data' ? '' : `${field} `}${plain(given)}`))
      .join(', ');
  };
  return Object.entries(changes)
    .map(([kind, rows]) => `${kind}: ${plain(rows)}`)
    .join('. ');
}

function hazardsText({ outages, fleetLosses, surges }: Hazards): string[] {
  const by = ({ mode }: { mode?: string }) => (mode ? ` of mode ${mode}` : '');
  const repair = ({ repairHours }: { repairHours?: Quantity }) =>
    repairHours === undefined ? 'It lasts to the end.' : `Hours to repair: ${quantityText(repairHours)}.`;
  return [
    ...outages.map(
      (outage) => `Outages of ${outage.of ?? 'links'}${by(outage)}${chanceText(outage)} ${repair(outage)}`,
    ),
    ...fleetLosses.map((loss) => `Losses of vehicles${by(loss)}${chanceText(loss)} ${repair(loss)}`),
    ...surges.map(
      (surge) =>
        `Surges of a place's need${surge.item ? ` for ${surge.item}` : ''}${chanceText(surge)} Factor: ${quantityText(surge.times)}.`,
    ),
  ];
}

function chanceText({ only, count, probability = 0, epicentre, afterHours = 0 }: Stress['outages'][number]): string {
  const chance = count ? `${count} in each draw` : `a chance of ${amount(100 * probability)}% each`;
  const near = epicentre
    ? `${count ? ', most likely' : ''} at ${epicentre.lat}, ${epicentre.lon}, and half as likely with every ${amount(epicentre.halfKm)} km`
    : '';
  return `${only ? ` (only ${only.join(', ')})` : ''}: ${chance}${near}. Hours until it strikes: ${quantityText(afterHours)}.`;
}

function quantityText(quantity: Quantity): string {
  if (typeof quantity === 'number') return amount(quantity);
  if ('mean' in quantity) return `exponential with mean ${amount(quantity.mean)}`;
  if ('median' in quantity) return `log-normal with median ${amount(quantity.median)} and p90 ${amount(quantity.p90)}`;
  const { min, mode, max } = quantity;
  return `${amount(min)} to ${amount(max)}${mode === undefined ? '' : `, most often ${amount(mode)}`}`;
}
