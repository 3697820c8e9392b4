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
  const trips = outcome.dispatches.map((dispatch) => tripOf(scenario, applied, dispatch, outcome, minuteOf));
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
    for (const { to, brought } of trips.filter(({ arrives }) => arrives === minute))
      for (const unit in brought) add(`${to} ${unit}`, brought[unit]);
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

const originOf = ({ id, splitFrom = id }) => splitFrom;

function tripOf(scenario, events, dispatch, outcome, minuteOf) {
  const { from, to, hours } = scenario.links.find(({ id }) => id === dispatch.link);
  const vehicles = dispatch.manifests.map(({ vehicle }) => vehicle);
  const reports = events.filter(
    ({ data }) =>
      data.dispatch?.split('/')[0] === originOf(dispatch) && (!data.vehicle || vehicles.includes(data.vehicle)),
  );
  let [left, told, receipt, turned]: [number?, number?, { vehicle?; received?; damaged? }?, boolean?] = [];
  for (const { type, time, data } of reports) {
    if (type === 'lifeline.dispatch.departed') left = minuteOf(data.at ?? time);
    if (type === 'lifeline.dispatch.arrived') told = minuteOf(data.at ?? time);
    if (type === 'lifeline.dispatch.delayed') [told, receipt] = [data.arrive ? minuteOf(data.arrive) : Infinity];
    if (type === 'lifeline.dispatch.lost' && !data.load) [told, receipt] = [Infinity];
    if (data.received ?? data.damaged) receipt = data;
    turned ||= data.turnedBack;
  }
  const start = left ?? minuteOf(dispatch.depart);
  // When a vehicle that turned back is home may be an estimate.
  const back = turned && (dispatch.arrive ? minuteOf(dispatch.exactArrival ?? dispatch.arrive) : Infinity);
  const arrives = back || (told ?? start + hours * 60);
  const known = { reported: reports.length > 0, timed: left !== undefined || told === undefined };

  const { load, lost = {}, found = {} } = dispatch;
  const brought = Object.fromEntries(
    Object.keys({ ...load, ...found }).map((unit) => [
      unit,
      (load[unit] ?? 0) - (lost[unit] ?? 0) + (found[unit] ?? 0),
    ]),
  );
  // A receipt for several parts does not say which of them fell short.
  if (receipt?.vehicle || outcome.dispatches.filter((other) => originOf(other) === originOf(dispatch)).length === 1)
    for (const unit in receipt?.received) brought[unit] = receipt.received[unit] - (receipt.damaged?.[unit] ?? 0);
  return {
    ...dispatch,
    ...known,
    from,
    to: turned ? from : to,
    vehicles,
    brought,
    leaves: Math.min(start, arrives),
    arrives,
    home: arrives + (turned ? 0 : hours * 60),
  };
}
