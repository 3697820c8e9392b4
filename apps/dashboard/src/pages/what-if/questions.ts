import type { ExperimentFile, PARTS, Setting } from '#domain';
import type { Snapshot } from '../../model/snapshot.js';
import type { Field } from '../../orders/order.js';

/** What a form's fields hold, by name. */
export type Answers = Record<string, string>;

/** A question, and the experiment that its answers make. */
export interface Question {
  title: string;
  about: string;
  /** Whether it looks ahead from now, rather than back from the start. */
  looksAhead?: boolean;
  fields: (snapshot: Snapshot) => (Field & { initial: string })[];
  experiment: (answers: Answers, snapshot: Snapshot) => object;
}

type Part = (typeof PARTS)[number];
const PART_NAMES: [Part, string][] = [
  ['links', 'Links'],
  ['hubs', 'Hubs'],
  ['roads', 'Roads and bridges'],
];

export const POLICY_NAMES: [NonNullable<Setting['policy']>, string][] = [
  ['replan', 'Re-plan after news'],
  ['fixed', 'Keep the first plan'],
  ['hindsight', 'Know all news ahead'],
  ['single-mode', 'Never change mode'],
];

const number = (name: string, label: string, initial: string, hint?: string) =>
  ({ name, label, kind: 'number', initial, hint, optional: !initial }) as const;
const percent = (name: string, label: string, initial: string) => ({
  ...number(name, `${label} (%)`, initial),
  most: 100,
});
const choice = (name: string, label: string, options: [string, string][]) =>
  ({ name, label, kind: 'choice', options, initial: options[0][0], optional: true }) as const;
const partsIn = ({ scenario }: Snapshot) =>
  PART_NAMES.filter(([part]) => part !== 'roads' || scenario.links.some(({ via }) => via?.length));

const policies: Question = {
  title: 'Policies',
  about: 'What was recorded, beside the same news under each of the four policies.',
  fields: () => [],
  experiment: () => ({ alternatives: [...POLICY_NAMES.map(([policy]) => ({ policy })), { policy: 'recorded' }] }),
};

const stress: Question = {
  title: 'Stress',
  about: 'Random disasters, and how bad they get. Each policy meets the same ones.',
  looksAhead: true,
  fields: (snapshot) => [
    choice('of', 'What can close', partsIn(snapshot)),
    percent('outage', 'Chance that each closes', '10'),
    percent('loss', 'Chance that each vehicle is lost', '0'),
    percent('surge', "Chance that a place's need doubles", '0'),
    choice('epicentre', 'Epicentre', [
      ['', 'None: the same chances everywhere'],
      ...snapshot.scenario.nodes.flatMap(({ id, lat }): [string, string][] =>
        lat === undefined ? [] : [[id, snapshot.placeName(id)]],
      ),
    ]),
    number('halfKm', 'The chances halve every (km)', '100', 'Only with an epicentre.'),
    number('within', 'It strikes within (hours)', '24'),
    number('repair', 'Mean time to repair (hours)', '48'),
    choice('against', 'Set re-planning against', [
      ['', 'Nothing'],
      ...POLICY_NAMES.slice(1),
      ['warned', 'Be warned of the chances'],
    ]),
    { name: 'draws', label: 'Draws', kind: 'count', initial: '30' },
  ],
  experiment: (answers, { nodes }) => {
    const { lat, lon } = nodes.get(answers.epicentre) ?? {};
    const epicentre = lat === undefined ? undefined : { lat, lon, halfKm: Number(answers.halfKm) };
    const hazard = (percent: string, more: object) => {
      const afterHours = { min: 0, max: Number(answers.within) };
      return Number(percent) ? [{ probability: Number(percent) / 100, epicentre, afterHours, ...more }] : [];
    };
    const repairHours = { mean: Number(answers.repair) };
    return {
      alternatives: ['replan', answers.against].filter(Boolean).map((policy) => ({ policy })),
      stress: {
        draws: Number(answers.draws),
        outages: hazard(answers.outage, { of: answers.of, repairHours }),
        fleetLosses: hazard(answers.loss, { repairHours }),
        surges: hazard(answers.surge, { times: 2 }),
      },
    };
  },
};

const weakPoints: Question = {
  title: 'Weak points',
  about: 'What losing each part of the network would cost, ranked and on a map.',
  looksAhead: true,
  fields: (snapshot) => [
    choice('of', 'Rank', [['', 'Everything'], ...partsIn(snapshot)]),
    number('repair', 'Lost for (hours)', '', 'Leave it empty for a loss that lasts.'),
  ],
  experiment: ({ of, repair }) => ({
    weakPoints: { of: of ? [of] : undefined, repairHours: repair ? Number(repair) : undefined },
  }),
};

export const QUESTIONS = { policies, stress, weakPoints };

/** The head of an experiment on this operation. `from` is a version, or empty for the start. */
export function experimentOn({ id, scenario }: Snapshot, from: string): Partial<ExperimentFile> {
  const name = `${scenario.name ?? id}${from && `, from version ${from}`}`;
  return { format: 1, operation: id, name, ...(from && { fork: { version: Number(from) } }) };
}
