import { useId, useState } from 'react';
import type { StudyTotal } from '#domain';
import { OptionList, type Options } from '../../ui/controls.js';

const MEASURES: Record<StudyTotal, string> = {
  cost: 'Cost',
  hours: 'Hours',
  co2Kg: 'CO₂',
  unmet: 'Unmet need',
  facilities: 'Open terminals',
  preference: 'Mode preference',
  transportCost: 'Transport cost',
  handlingCost: 'Handling cost',
  facilityCost: 'Opening cost',
  emissionCost: 'Emission cost',
  transitHours: 'Transit hours',
  handlingHours: 'Handling hours',
  vehicleHours: 'Vehicle hours',
};

const QUESTIONS: Options = [
  ['design', "The best design, by the study's objective"],
  ['front', 'That, and the trade-off of two measures'],
  ['sweep', 'A design for each value of a figure'],
];

/** What to ask of a study. Its named controls become the request's query. */
export function StudyQuestion() {
  const [question, setQuestion] = useState('design');
  return (
    <>
      <label className="field">
        <b>Find</b>
        <select value={question} onChange={({ target }) => setQuestion(target.value)}>
          <OptionList options={QUESTIONS} />
        </select>
      </label>
      {question === 'front' && (
        <>
          <Measure label="Trade" initial="cost" />
          <Measure label="Against" initial="hours" />
          <label className="field">
            <b>Most points</b>
            <input name="points" type="number" min={2} max={100} placeholder="9" />
          </label>
        </>
      )}
      {question === 'sweep' ? (
        <>
          <Dial label="Vary" example="links[mode=road].costPerVehicle=100,150,x2" hint="The x multiplies." required />
          <Dial label="And vary" example="only=road,road+rail,all" hint="Every combination is solved." />
        </>
      ) : (
        <label>
          <input type="checkbox" name="payoff" value="true" /> Add the payoff table
        </label>
      )}
      <label className="field">
        <b>Seconds for each run, at most</b>
        <input name="timeLimit" type="number" min={1} max={3600} placeholder="55" />
      </label>
    </>
  );
}

function Measure({ label, initial }: { label: string; initial: StudyTotal }) {
  return (
    <label className="field">
      <b>{label}</b>
      <select name="front" defaultValue={initial}>
        <OptionList options={Object.entries(MEASURES)} />
      </select>
    </label>
  );
}

function Dial({
  label,
  example,
  hint,
  required,
}: {
  label: string;
  example: string;
  hint: string;
  required?: boolean;
}) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        name="sweep"
        required={required}
        placeholder={required ? undefined : 'optional'}
        spellCheck={false}
        aria-describedby={`${id}-about`}
      />
      <small id={`${id}-about`}>
        Such as <code>{example}</code>. {hint}
      </small>
    </div>
  );
}
