import { groupBy } from '#collections';
import { type CargoReport, type LifelineEvent, type Report, sumOfLoads } from '#domain';

export type DispatchEvent = Extract<LifelineEvent, { type: `lifeline.dispatch.${string}` }>;

/** One vehicle of a dispatch, and the id under which plans list it. The last vehicle of a dispatch keeps its id. */
export interface Split {
  from: string;
  vehicle: string;
  id: string;
  /** When it was to leave, and how long its drive takes, in milliseconds. */
  planned?: { depart: number; drive: number };
  /** Set where no plan is at hand to tell whether it is that last one. */
  assumed?: boolean;
}

/** What an event says of a whole dispatch, or with `split` of one of its vehicles. */
export interface Statement {
  dispatch: string;
  split?: Split;
  /** Gives the fields that it sets. */
  says: (earlier: Report) => Report;
}

export function reportIn({ type, time, data }: DispatchEvent, earlier: Report = {}): Report | undefined {
  const stated = Date.parse(time);
  const happened = (at = time) => Math.min(stated, Date.parse(at));
  const { fate } = earlier;
  const course = fate?.turned === undefined ? {} : { turned: fate.turned };
  switch (type) {
    case 'lifeline.dispatch.departed':
      return { left: happened(data.at), ...(data.load && { load: data.load }) };
    case 'lifeline.dispatch.delayed': {
      const turn = data.turnedBack ? { turned: stated, ...course } : data.turnedBack === false ? {} : course;
      return { fate: { kind: 'delayed', at: data.arrive ? Date.parse(data.arrive) : Infinity, stated, ...turn } };
    }
    case 'lifeline.dispatch.arrived': {
      const { received = {}, damaged = {} } = data;
      const isReceipt = !!(data.received ?? data.damaged);
      // Cargo is often counted long after it came.
      const at = isReceipt && !data.at && fate?.kind === 'arrived' ? fate.at : happened(data.at);
      return {
        fate: { kind: 'arrived', at, stated, ...course },
        ...(isReceipt && { receipt: { received, damaged, stated } }),
      };
    }
    case 'lifeline.dispatch.lost':
      return data.load
        ? { lost: sumOfLoads([earlier.lost ?? {}, data.load]) }
        : { fate: { kind: 'lost', at: Infinity, stated, ...course } };
    default:
      return undefined;
  }
}

/** By the ids of the plan: what statements in order of time add up to. `splits` has every vehicle that is set apart. */
export function reportsOf(statements: readonly Statement[], splits: readonly Split[]): Map<string, Report> {
  const splitsOf = groupBy(new Map(splits.map((split) => [split.id, split])).values(), ({ from }) => from);
  const reports = new Map<string, Report>();
  for (const [dispatch, own] of groupBy(statements, ({ dispatch }) => dispatch)) {
    const vehicles = splitsOf.get(dispatch) ?? [];
    if (vehicles.every(({ id }) => id === dispatch)) reports.set(dispatch, inTurn(own));
    else for (const [id, report] of byVehicle(dispatch, own, vehicles)) reports.set(id, report);
  }
  return reports;
}

function amended(earlier: Report, changes: Report): Report {
  const report = { ...earlier, ...changes };
  if (report.fate?.kind !== 'arrived') delete report.receipt;
  return report;
}

const inTurn = (statements: readonly Statement[]) =>
  statements.reduce<Report>((report, { says }) => amended(report, says(report)), {});

/** One vehicle, or with no `split` all those that no report names. */
interface Part {
  split?: Split;
  /** What is known of its times, and what was said of it alone. */
  times: Report;
  own?: Report;
  /** Whether it had come when the whole dispatch was last counted. */
  isCounted?: boolean;
}

/** A report on the whole dispatch does not overrule what was said of one vehicle: the others may have left it behind. */
function byVehicle(dispatch: string, statements: readonly Statement[], splits: readonly Split[]): [string, Report][] {
  const parts: Part[] = splits.map((split) => ({ split, times: {} }));
  if (!splits.some(({ id }) => id === dispatch)) parts.push({ times: {} });
  let whole: Report = {};
  for (const { split, says } of statements) {
    const named = split && parts.find((part) => part.split?.id === split.id);
    if (named) {
      named.own = amended(named.own ?? {}, says(named.own ?? {}));
      named.times = { ...named.times, ...timesIn(says(named.times)) };
      continue;
    }
    const said = says(whole);
    whole = amended(whole, said);
    for (const part of parts) if (said.left !== undefined && part.own?.left === undefined) part.times.left = said.left;
    if (said.fate)
      for (const part of sharing(parts, said.fate, whole)) part.times.fate = says(part.times).fate ?? part.times.fate;
    if (said.receipt) for (const part of parts) part.isCounted = arrivalOf(part) <= said.receipt.stated;
  }
  const isWholeReported = statements.some(({ split }) => !split);
  return parts.flatMap(({ split, times, own, isCounted }): [string, Report][] => {
    if (!split && !isWholeReported) return [];
    const cargo = { own: own && cargoIn(own, true), whole: cargoIn(whole, isCounted) };
    const { tripEnded } = { ...whole, ...own };
    const report = { ...cargo.whole, ...cargo.own, ...times, ...(tripEnded && { tripEnded }), cargo };
    if (!split || split.id === dispatch) return [[dispatch, report]];
    if (!split.assumed) return [[split.id, { ...report, split: { from: dispatch, vehicle: split.vehicle } }]];
    return [[split.id, { ...report, ifLast: splits.length > 1 ? report : inTurn(statements) }]];
  });
}

const arrivalOf = ({ times: { fate } }: Part) => (fate?.kind === 'arrived' ? fate.at : Infinity);

type Fate = NonNullable<Report['fate']>;

/**
 * The parts that meet the fate of the whole: those with none of their own that have kept up, and on an arrival those
 * that were due by then. Where that is none and none has arrived, it can only mean those that are still on their way.
 */
function sharing(parts: Part[], fate: Fate, whole: Report): Part[] {
  const going = parts.filter(({ own }) => !own?.fate || (own.fate.kind === 'delayed' && own.fate.turned === undefined));
  const sharers = going.filter((part) =>
    part.own?.fate ? fate.kind === 'arrived' && part.own.fate.at <= fate.at : !isBehind(part, fate, whole),
  );
  return sharers.length || parts.some(({ own }) => own?.fate?.kind === 'arrived') ? sharers : going;
}

/** A vehicle that left later than the others by this share of the drive is not with them. */
const MOST_LAG = 0.25;

function isBehind({ split, own: { left } = {} }: Part, { kind, at }: Fate, whole: Report): boolean {
  if (left === undefined) return false;
  // Without a plan, nobody can tell.
  if (!split?.planned) return split?.assumed === true;
  const { depart, drive } = split.planned;
  return left - (whole.left ?? depart) > MOST_LAG * drive && (kind === 'lost' || at < left + drive);
}

const timesIn = ({ left, fate }: Report): Report => ({ ...(left !== undefined && { left }), ...(fate && { fate }) });

function cargoIn({ load, lost, receipt }: Report, isCounted = false): CargoReport {
  return { ...(load && { load }), ...(lost && { lost }), ...(receipt && isCounted && { receipt }) };
}
