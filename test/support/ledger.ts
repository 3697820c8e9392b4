import { unitsOf } from '#domain';

/**
 * Lives through an outcome minute by minute, with one number for each thing at each place and nothing rounded to a
 * period. It knows no closures, and no two reports, counts or losses may fall in one minute. `problems` lists the units
 * that came from nowhere and the vehicles that were in two places, unless the outcome flags them.
 */
export function keepLedger(scenario, events, outcome) {
  const minuteOf = (time) => (Date.parse(time) - Date.parse(scenario.time.start)) / 60_000;
  const flagged = (kind) => outcome.flags.filter((flag) => flag.kind === kind);
  const applied = events.filter(({ time }) => !flagged('not-applied').some(({ at }) => at === time));
  const trips = outcome.dispatches.map((dispatch) => tripOf(scenario, applied, dispatch, minuteOf));
  const contents = Object.fromEntries(unitsOf(scenario).map((unit) => [unit.id, Object.entries(unit.contents)]));
  const problems: string[] = [];
  const stock: Record<string, number> = {};
  const add = (key, quantity) => (stock[key] = (stock[key] ?? 0) + quantity);
  // What travels loose is the same thing, opened or not.
  const take = (key, quantity, what) => add(key, -quantity) < -1e-6 && problems.push(`${what} invents ${key}`);

  const lose = ({ node, unit, quantity = Infinity }) => {
    const whole = Math.min(quantity, Math.max(0, add(`${node} ${unit}`, 0)));
    add(`${node} ${unit}`, -whole);
    for (const [item, each] of contents[unit] ?? [])
      if (item !== unit) stock[`${node} ${item}`] = Math.max(0, add(`${node} ${item}`, 0) - (quantity - whole) * each);
  };
  const count = ({ node, unit, quantity }) => {
    take(`${node} ${unit}`, 0, 'a reported trip');
    stock[`${node} ${unit}`] = quantity;
  };
  const excuses = flagged('stock-mismatch').flatMap(({ node, at, message }) => {
    const [, units, unit] = /^(\d+) more of (\w+) left/.exec(message) ?? [];
    return unit ? [{ key: `${node} ${unit}`, by: minuteOf(at), units: Number(units) }] : [];
  });
  const leaveAsReported = (key, units, minute) => {
    const short = Math.min(units, -add(key, -units));
    const excuse = excuses.find((one) => one.key === key && one.units && one.by >= minute);
    if (short <= 0 || !excuse || excuse.by >= minute + scenario.time.periodMinutes) return;
    const forgiven = Math.min(short, excuse.units);
    excuse.units -= forgiven;
    add(key, forgiven);
  };

  for (const { node, unit, quantity } of scenario.supplies) add(`${node} ${unit}`, quantity);
  for (let minute = 0; minute < scenario.time.periods * scenario.time.periodMinutes; minute++) {
    const now = (rows, field = 'at') => rows.filter((row) => minuteOf(row[field]) === minute);
    for (const { type, data } of now(applied, 'time')) {
      if (type === 'lifeline.stock.lost') lose(data);
      if (type === 'lifeline.stock.counted') count(data);
    }
    for (const { to, load, lost = {} } of trips.filter(({ arrives }) => arrives === minute))
      for (const unit in load) add(`${to} ${unit}`, load[unit] - (lost[unit] ?? 0));
    const leaving = trips.filter(({ leaves }) => leaves === minute);
    for (const { from, load } of leaving.filter(({ reported }) => reported))
      for (const unit in load) leaveAsReported(`${from} ${unit}`, load[unit], minute);
    for (const { id, from, load } of leaving.filter(({ reported }) => !reported))
      for (const unit in load) take(`${from} ${unit}`, load[unit], id);
    for (const { node, load } of now(outcome.deliveries)) {
      for (const unit in load) {
        take(`${node} ${unit}`, load[unit], 'a delivery');
        for (const [item, each] of contents[unit]) add(`${node} ${item}`, load[unit] * each);
      }
    }
    for (const { demand, quantity } of now(outcome.served)) {
      const { node, item } = scenario.demands.find(({ id }) => id === demand);
      take(`${node} ${item}`, quantity, demand);
    }
    for (const trip of leaving) {
      for (const other of trips.filter((one) => one !== trip && one.leaves <= minute && minute < one.home)) {
        const isFlagged = flagged('vehicle-mismatch').some(({ dispatch }) => [trip.id, other.id].includes(dispatch));
        // Unless its departure was reported, one of two reported trips may have left later than the plan says.
        const isExcused = trip.reported && other.reported && (isFlagged || !trip.timed || !other.timed);
        for (const vehicle of isExcused ? [] : trip.vehicles.filter((name) => other.vehicles.includes(name)))
          problems.push(`${vehicle} is on both ${other.id} and ${trip.id}`);
      }
    }
  }
  return { problems, stock: Object.fromEntries(Object.entries(stock).filter(([, units]) => Math.abs(units) > 1e-6)) };
}

function tripOf(scenario, events, dispatch, minuteOf) {
  const { from, to, hours } = scenario.links.find(({ id }) => id === dispatch.link);
  const reports = events.filter(({ data }) => data.dispatch === dispatch.id);
  let left: number | undefined;
  let told: number | undefined;
  for (const { type, time, data } of reports) {
    if (type === 'lifeline.dispatch.departed') left = minuteOf(data.at ?? time);
    if (type === 'lifeline.dispatch.arrived') told = minuteOf(data.at ?? time);
    if (type === 'lifeline.dispatch.delayed') told = data.arrive ? minuteOf(data.arrive) : Infinity;
    if (type === 'lifeline.dispatch.lost' && !data.load) told = Infinity;
  }
  const start = left ?? minuteOf(dispatch.depart);
  const arrives = told ?? start + hours * 60;
  const vehicles = dispatch.manifests.map(({ vehicle }) => vehicle);
  const known = { reported: reports.length > 0, timed: left !== undefined || told === undefined };
  return {
    ...dispatch,
    ...known,
    from,
    to,
    vehicles,
    leaves: Math.min(start, arrives),
    arrives,
    home: arrives + hours * 60,
  };
}
