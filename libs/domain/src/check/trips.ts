import type { Report } from '../orders.js';
import type { Dispatch } from '../plan.js';
import type { Fleet, Link, LinkTerms, VehicleType } from '../scenario.js';
import { type Audit, type Cargo, isWhole, less, unitsIn, weightOf } from './audit.js';
import { driveMs, type ExactTimes, exactTimesOf } from './exact-times.js';
import { reportOn } from './report-on.js';
import type { Drive } from './rulebook.js';

/** A dispatch, read against the scenario. */
export interface Trip {
  dispatch: Dispatch;
  name: string;
  link: Link;
  terms: LinkTerms;
  fleet: Fleet;
  vehicleType: VehicleType;
  /** Whether it is a leg of `tour` or `free` vehicles. */
  routed: boolean;
  drive: Drive;
  cargo: Cargo;
  /** The cargo without what was aboard already, and without what is lost on the way or stays aboard. */
  loaded: Cargo;
  unloaded: Cargo;
  unloadedLater: { period: number; cargo: Cargo }[];
  departed: boolean;
  /** Whether the field has reported on it, which makes it a fact. */
  reported: boolean;
  /** Whether it has left, or a dispatcher's order calls for it. */
  unstoppable: boolean;
  depart: number;
  /** When and where the cargo is unloaded; the period may lie beyond the horizon for a trip that was held up. */
  arrive: number;
  destination: string;
  /** When the vehicles can leave again. */
  free: number;
  exact: ExactTimes;
}

/** Rules 1, 2, 4 and 12, and the links' costs. */
export function checkTrips(audit: Audit, dispatches: Dispatch[]): Trip[] {
  const ids = new Set<string>();
  const paid = new Set<string>();
  return dispatches.flatMap((dispatch) => {
    if (ids.has(dispatch.id)) audit.fault(`dispatch ${dispatch.id}`, 'its id is used twice');
    ids.add(dispatch.id);
    const trip = readTrip(audit, dispatch);
    if (!trip) return [];
    checkRoute(audit, trip);
    // Vehicles that were split off on the way set out as one dispatch, which is paid for once.
    const origin = (trip.reported && dispatch.splitFrom) || dispatch.id;
    audit.costPerPeriod[trip.depart] += priceOf(trip) - (paid.has(origin) ? (trip.terms.costPerDispatch ?? 0) : 0);
    paid.add(origin);
    return [trip];
  });
}

function readTrip(audit: Audit, dispatch: Dispatch): Trip | undefined {
  const { rules, history } = audit;
  const name = `dispatch ${dispatch.id}`;
  const link = rules.links.get(dispatch.link);
  const fleet = rules.fleets.get(dispatch.fleet);
  const vehicleType = fleet && rules.vehicleTypes.get(fleet.vehicleType);
  const depart = audit.period(name, dispatch.depart);
  if (!link) audit.fault(name, `unknown link ${dispatch.link}`);
  if (!fleet) audit.fault(name, `unknown fleet ${dispatch.fleet}`);
  if (!isWhole(dispatch.vehicles))
    audit.fault(name, `${String(dispatch.vehicles)} vehicles is not a whole number above 0`);
  if (!link || !fleet || !vehicleType || depart === undefined) return undefined;

  const { status = 'planned' } = dispatch;
  const routed = fleet.movement === 'tour' || fleet.movement === 'free';
  const ofTrip = status === 'arrived' && routed && rules.lastTripEnded > -Infinity ? {} : undefined;
  const report: Report | undefined =
    status === 'planned' || depart > history.nextPeriod ? undefined : (reportOn(rules.reports, dispatch) ?? ofTrip);
  const reported = report !== undefined;
  const departed = reported || depart < history.nextPeriod;
  const terms = (departed && history.terms?.get(dispatch.id)) || rules.terms(link, depart);
  const drive = rules.drive(vehicleType, depart, terms);
  const travel = drive.periods;
  const stated = dispatch.arrive === null ? Infinity : rules.at(dispatch.arrive);
  const recalled = departed && status === 'recalled';
  const delayed = departed && status === 'delayed';
  // A report on one leg can show that another of its vehicle's has arrived.
  const implied = routed && departed && status === 'arrived' && rules.reports.size > 0;
  const kept = departed && rules.corrected;
  const plausible = stated > depart && (Number.isInteger(stated) || stated === Infinity);
  const arrive =
    plausible && (reported || implied || kept || recalled || (delayed && stated > depart + travel))
      ? stated
      : depart + travel;
  if (stated !== arrive && arrive < Infinity)
    audit.fault(name, `it arrives at ${rules.timeOf(arrive)}, not ${dispatch.arrive}`);
  const stamp = dispatch.exactArrival && rules.at(dispatch.exactArrival);
  if (typeof stamp === 'number' && !(departed && stamp <= arrive && (reported || stamp >= depart)))
    audit.fault(name, `its exactArrival ${dispatch.exactArrival} is not on a trip that has left`);
  if (report?.fate && !(status === 'arrived' && report.fate.stated <= rules.lastTripEnded))
    checkFate(audit, name, report.fate, { depart, arrive });
  if (!reported && !implied && !kept && depart + travel >= rules.periods)
    audit.fault(name, 'it arrives after the last period');

  const cargo = audit.cargo(name, dispatch.load);
  const destination = recalled ? link.from : link.to;
  const staysThere = recalled || routed;
  const free =
    fleet.movement === 'hired' ? depart + 1 : staysThere ? arrive : rules.shuttleFree(vehicleType, arrive, terms);
  const unloaded = reported && dispatch.lost ? less(cargo, audit.soundLines(dispatch.lost)) : cargo;
  const ordered = [...(dispatch.pinned ? [dispatch.id] : []), ...(dispatch.feeds ?? [])];
  const unstoppable = departed || ordered.some((id) => rules.orders.has(id));
  const exact = exactTimesOf(dispatch, terms, drive.allowed ? drive.ms : driveMs(terms), report);
  return {
    dispatch,
    name,
    link,
    terms,
    fleet,
    vehicleType,
    routed,
    drive,
    exact,
    cargo,
    loaded: cargo,
    unloaded,
    unloadedLater: [],
    departed,
    reported,
    unstoppable,
    depart,
    arrive,
    destination,
    free,
  };
}

/** A trip that was reported arrived or lost is shown so. */
function checkFate(
  audit: Audit,
  name: string,
  fate: NonNullable<Report['fate']>,
  trip: Pick<Trip, 'depart' | 'arrive'>,
): void {
  const { rules } = audit;
  if (fate.kind === 'delayed' || rules.inPeriods(fate.stated) < trip.depart) return;
  const arrive = Math.max(trip.depart + 1, Math.ceil(rules.inPeriods(fate.at)));
  if (trip.arrive !== arrive)
    audit.fault(
      name,
      `it was reported ${fate.kind === 'lost' ? 'lost' : `to have arrived by ${rules.timeOf(arrive)}`}`,
    );
}

function checkRoute(audit: Audit, trip: Trip): void {
  const { name, link, fleet, vehicleType, dispatch } = trip;
  if (!trip.routed && fleet.base !== link.from)
    audit.fault(name, `fleet ${fleet.id} is based at ${fleet.base}, not ${link.from}`);
  if (vehicleType.mode !== link.mode) audit.fault(name, `a ${vehicleType.id} cannot use a ${link.mode} link`);
  if (!trip.departed && audit.rules.closedDuringDrive(link, trip.depart, trip.drive)) {
    audit.fault(name, `link ${link.id} is closed during the trip`);
  }
  if (!trip.departed && !trip.drive.allowed)
    audit.fault(
      name,
      `its ${trip.terms.hours} h from ${dispatch.depart} are outside the operating hours of a ${vehicleType.id}`,
    );
  if (!trip.departed && !audit.rules.inTimetable(link, trip.depart))
    audit.fault(name, `${dispatch.depart} is not in the timetable of link ${link.id}`);
  const [{ grossKg = 0 }, { maxGrossKg = Infinity }] = [vehicleType, trip.terms];
  if (!trip.departed && grossKg > maxGrossKg)
    audit.fault(name, `a ${vehicleType.id} weighs ${grossKg} kg, and link ${link.id} takes ${maxGrossKg} kg`);
  if (trip.departed && trip.arrive >= audit.rules.periods) {
    const message =
      dispatch.status === 'lost'
        ? `${name} is lost on ${audit.rules.names.link(link)}, with its vehicles`
        : `${name} is held up on ${audit.rules.names.link(link)} beyond the last period`;
    audit.flags.push({ kind: 'held-up', dispatch: dispatch.id, at: dispatch.depart, message });
  }
}

export function priceOf({ link, terms, fleet, vehicleType, dispatch, cargo }: Trip): number {
  const oneWay =
    (vehicleType.costPerKm ?? 0) * (terms.km ?? link.km ?? 0) + (vehicleType.costPerHour ?? 0) * terms.hours;
  const drives = (fleet.movement ?? 'shuttle') === 'shuttle' ? 2 : 1;
  return (
    (terms.costPerDispatch ?? 0) +
    ((terms.costPerVehicle ?? 0) + drives * oneWay) * dispatch.vehicles +
    (terms.costPerContainer ?? 0) * (dispatch.containers ?? 0) +
    (terms.costPerUnit ?? 0) * unitsIn(cargo) +
    (terms.costPerKg ?? 0) * weightOf(cargo)
  );
}
