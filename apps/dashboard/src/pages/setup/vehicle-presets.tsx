import { Copy } from 'lucide-react';
import type { SetupVehicle } from '#domain';
import { type Column, Table } from '../../ui/table.js';
import { newKey, rowEditor, type StepProps } from './editing.js';
import { NameField, NumberField, Tick } from './fields.js';

type Figure = 'maxKg' | 'maxM3' | 'grossKg' | 'costPerKm' | 'costPerHour' | 'stopMinutes';

export function VehiclePresets({ setup, change, summary }: StepProps) {
  const edit = rowEditor(change, 'vehicles');
  const number = (
    title: string,
    field: Figure,
    limits: { positive?: boolean; max?: number } = {},
  ): Column<SetupVehicle> => ({
    title,
    kind: 'number',
    cell: (vehicle) =>
      vehicle[field] !== undefined && (
        <NumberField
          label={`${title}: ${vehicle.name}`}
          {...limits}
          value={vehicle[field]}
          onChange={(value) => edit(vehicle.key, { [field]: value })}
        />
      ),
  });
  const copy = (vehicle: SetupVehicle) => {
    const other = { ...vehicle, key: newKey(), name: `${vehicle.name.slice(0, 190)} 2` };
    change(({ vehicles }) => ({ vehicles: [...vehicles, other] }));
  };
  const columns: Column<SetupVehicle>[] = [
    {
      title: 'Vehicle',
      cell: ({ key, name }) => (
        <NameField label={`Name of ${name}`} value={name} onChange={(text) => edit(key, { name: text })} />
      ),
    },
    number('Carries kg', 'maxKg', { positive: true }),
    number('Carries m³', 'maxM3', { positive: true }),
    number('Laden kg', 'grossKg', { positive: true }),
    number('Cost a km', 'costPerKm'),
    number('Cost an hour', 'costPerHour'),
    number('Minutes to load', 'stopMinutes', { max: 1440 }),
    {
      title: 'Only by day',
      cell: ({ key, name, daylightOnly }) => (
        <Tick label={`Only by day: ${name}`} value={daylightOnly} onChange={(on) => edit(key, { daylightOnly: on })} />
      ),
    },
    {
      title: 'Copy',
      kind: 'actions',
      cell: (vehicle) => (
        <button
          className="quiet"
          aria-label={`Add a vehicle like ${vehicle.name}`}
          title="Add one like it"
          onClick={() => copy(vehicle)}
        >
          <Copy />
        </button>
      ),
    },
  ];
  return (
    <section className="card">
      <h2>What they carry and cost</h2>
      <p className="muted">
        The presets are Lifeline's estimates, in US dollars. Each vehicle makes tours from its base.
        {summary?.daylight && ` Daylight is ${summary.daylight}, ${summary.timeZone} time.`}
      </p>
      <div className="scrolling">
        <Table name="Presets" rows={setup.vehicles} columns={columns} keyOf={({ key }) => key} empty="No vehicles." />
      </div>
      <label className="toolbar">
        Currency of all costs
        <input
          size={6}
          maxLength={20}
          value={setup.currency}
          onChange={({ target: { value } }) => change(() => ({ currency: value }))}
        />
      </label>
    </section>
  );
}
