import { ArrowLeft, Printer } from 'lucide-react';
import { sumOf } from '#collections';
import type { Language } from '#domain';
import { LANGUAGE_OPTIONS, languageOf } from '../../model/languages.js';
import { dispatchKey, findTrip, isTour, type Trip, tripKey } from '../../model/trips.js';
import { counted } from '../../model/words.js';
import { useSnapshot } from '../../shell/context.js';
import { go, hrefOf } from '../../shell/route.js';
import { Choice } from '../../ui/controls.js';
import { Notice, Waiting } from '../../ui/notice.js';
import { contactFinder } from '../calls/contacts.js';
import { useContacts } from '../calls/requests.js';
import { DriverCodeWarning } from '../drivers/driver-code.js';
import { type SheetText, sheetText } from './sheet-text.js';
import { TripSheet } from './trip-sheet.js';
import { Waybill } from './waybill.js';

export function WaybillsPage({ params }: { params: URLSearchParams }) {
  const { id, trips, scenario } = useSnapshot();
  const { data, error } = useContacts();
  if (!data) return <Waiting error={error}>Loading…</Waiting>;

  const keys = [...params.getAll('trip').map(tripKey), ...params.getAll('dispatch').map(dispatchKey)];
  const found = keys.map((key) => findTrip(trips, key));
  const gone = keys.filter((_, index) => !found[index]);
  // A leg's paper is its trip's sheet.
  const wanted = [...new Set(found.flatMap((one) => one?.partOf ?? one?.trip ?? []))];
  const manifestsOf = (trip: Trip) => (isTour(trip) ? [] : (trip.legs[0].dispatch.manifests ?? []));
  const counts = [
    [wanted.filter(isTour).length, 'trip sheet'],
    [sumOf(wanted, (trip) => manifestsOf(trip).length), 'waybill'],
  ] as const;

  const chosen = languageOf(params.get('language'));
  const choose = (language: string) =>
    go(
      hrefOf(id, 'waybills', [
        ...[...params].filter(([name]) => name === 'trip' || name === 'dispatch'),
        ['language', language],
      ]),
    );
  const contactOf = contactFinder(data.contacts);
  const texts = new Map<Language, SheetText>();
  const sheetOf = (trip: Trip, vehicle: string) => {
    const language = chosen ?? contactOf({ fleet: trip.fleet, vehicle })?.language ?? 'en';
    const text = texts.get(language) ?? sheetText(language, scenario.timeZone);
    texts.set(language, text);
    return { trip, vehicle, contactOf, text };
  };
  return (
    <>
      <div className="toolbar">
        <a href={hrefOf(id, 'dispatch')}>
          <ArrowLeft /> Dispatch board
        </a>
        <span className="spacer" />
        <Choice
          label="Language"
          value={chosen ?? ''}
          onChange={choose}
          options={[['', "Each driver's language"], ...LANGUAGE_OPTIONS]}
        />
        <button className="primary" onClick={() => print()}>
          <Printer /> Print {counts.flatMap(([count, name]) => (count ? counted(count, name) : [])).join(' and ')}
        </button>
      </div>
      <DriverCodeWarning />
      {gone.length > 0 && <Notice tone="warn">No longer in the plan: {gone.join(', ')}.</Notice>}
      {wanted.flatMap((trip) =>
        trip.vehicle !== undefined ? (
          <TripSheet key={trip.key} {...sheetOf(trip, trip.vehicle)} />
        ) : (
          manifestsOf(trip).map((manifest, index) => (
            <Waybill key={`${index} ${trip.key}`} {...sheetOf(trip, manifest.vehicle)} {...{ manifest, index }} />
          ))
        ),
      )}
    </>
  );
}
