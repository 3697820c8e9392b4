import type { ReactNode } from 'react';
import type { Contact } from '#domain';
import { directionOf } from '../../model/languages.js';
import { lastLeg, legsToLeave, type Trip } from '../../model/trips.js';
import { useSnapshot } from '../../shell/context.js';
import { type contactFinder, PhoneNumber } from '../calls/contacts.js';
import { DriverCode } from '../drivers/driver-code.js';
import type { SheetText } from './sheet-text.js';
import './sheets.css';

export interface SheetProps {
  trip: Trip;
  vehicle: string;
  text: SheetText;
  contactOf: ReturnType<typeof contactFinder>;
}

export type Fact = [name: string, value: string, contact?: Contact];

interface PaperProps extends Omit<SheetProps, 'contactOf'> {
  title: string;
  facts: Fact[];
  /** Who signs at the foot. */
  roles: string[];
  children: ReactNode;
}

/** A page that a driver takes along. */
export function Paper({ title, trip, vehicle, text, facts, roles, children }: PaperProps) {
  const { id, scenario, plan } = useSnapshot();
  const { language, words, say, name, list } = text;
  const open = legsToLeave(trip).filter(({ dispatch }) => !dispatch.pinned).length;
  return (
    <article className="waybill card" lang={language} dir={directionOf(language)}>
      <div className="sheet-head">
        <div>
          <h2>{title}</h2>
          <p className="muted">
            {list([name(scenario.name ?? id), `${words.version} ${plan.version}`])}.
            {open > 0 && <b> {open < trip.legs.length ? words.partlyFixed : words.notFixed}</b>}
          </p>
          <dl>
            {facts.map(([label, value, contact]) => (
              <div key={label}>
                <dt>{label}</dt>
                <dd>
                  {value}
                  <ContactLine contact={contact} />
                </dd>
              </div>
            ))}
          </dl>
        </div>
        <DriverCode fleet={trip.fleet} vehicle={vehicle} tripEnd={lastLeg(trip).dispatch.arrive} language={language}>
          {words.scan}
        </DriverCode>
      </div>
      {children}
      <div className="signatures">
        {roles.map((role) => (
          <p key={role}>{say('signature', role)}</p>
        ))}
      </div>
      {language !== 'en' && (
        <small>
          {words.translated}{' '}
          <bdi lang="en" dir="ltr">
            Translated by an AI model, and not checked by a person.
          </bdi>
        </small>
      )}
    </article>
  );
}

export function ContactLine({ contact: { name, phone } = {} }: { contact?: Contact }) {
  if (!name && !phone) return null;
  return (
    <span className="sheet-contact">
      {name && <bdi>{name}</bdi>} {phone && <PhoneNumber phone={phone} />}
    </span>
  );
}

export const Headings = ({ titles }: { titles: string[] }) => (
  <thead>
    <tr>
      {titles.map((title, column) => (
        <th key={column}>{title}</th>
      ))}
    </tr>
  </thead>
);
