import { ArrowLeft, Printer } from 'lucide-react';
import type { Dispatch, Manifest } from '#domain';
import { sum } from '../../model/lists.js';
import { fullTime } from '../../model/times.js';
import { cargo, counted, figure } from '../../model/words.js';
import { usePicture } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { Notice } from '../../ui/notice.js';

export function WaybillsPage({ params }: { params: URLSearchParams }) {
  const { id, plan } = usePicture();
  const wanted = new Set(params.getAll('dispatch'));
  const dispatches = plan.dispatches.filter((dispatch) => wanted.has(dispatch.id));
  const gone = [...wanted].filter((key) => !dispatches.some((dispatch) => dispatch.id === key));
  return (
    <>
      <div className="toolbar">
        <a href={hrefOf(id, 'dispatch')}>
          <ArrowLeft /> Dispatch board
        </a>
        <span className="spacer" />
        <button className="primary" onClick={() => print()}>
          <Printer /> Print{' '}
          {counted(
            sum(dispatches, ({ manifests }) => manifests?.length ?? 0),
            'waybill',
          )}
        </button>
      </div>
      {gone.length > 0 && <Notice tone="warn">No longer in the plan: {gone.join(', ')}.</Notice>}
      {dispatches.flatMap((dispatch) =>
        dispatch.manifests?.map((manifest, index) => (
          <Waybill key={`${index} ${dispatch.id}`} {...{ dispatch, manifest, index }} />
        )),
      )}
    </>
  );
}

function Waybill({ dispatch, manifest, index }: { dispatch: Dispatch; manifest: Manifest; index: number }) {
  const { id, scenario, plan, links, units, placeName, vehicleType } = usePicture();
  const link = links.get(dispatch.link);
  const holds = manifest.containers ?? [manifest];
  const lines = holds.flatMap(({ load }, hold) =>
    Object.entries(load).map(([unit, count]) => {
      const { contents = {}, weightKg = 0 } = units.get(unit) ?? {};
      const items = Object.fromEntries(Object.entries(contents).map(([item, each]) => [item, each * count]));
      return {
        hold: manifest.containers ? `${dispatch.container} no. ${hold + 1}` : 'Loose',
        unit,
        count,
        items,
        kg: weightKg * count,
      };
    }),
  );
  const returns = dispatch.status === 'recalled';
  const facts = [
    ['From', placeName(link?.from ?? '')],
    ['To', placeName(link?.to ?? '')],
    ['Departure', fullTime(dispatch.depart)],
    [
      returns ? 'Turned back; at base again' : 'Expected arrival',
      dispatch.arrive ? fullTime(dispatch.arrive) : 'Not known',
    ],
    ['Vehicle', `${manifest.vehicle} (${vehicleType(dispatch.fleet)?.id}), ${index + 1} of ${dispatch.vehicles}`],
    ['Route', [link?.mode, link?.km && `${figure(link.km)} km`, ...(link?.via ?? [])].filter(Boolean).join(', ')],
  ];
  return (
    <article className="waybill card">
      <h2>
        Waybill {dispatch.id}/{index + 1}
      </h2>
      <p className="muted">
        {scenario.name ?? id}, plan version {plan.version}.
        {dispatch.status === 'planned' && !dispatch.pinned && (
          <b> Not yet released or pinned: a later version may change it.</b>
        )}
      </p>
      <dl>
        {facts.map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <table>
        <thead>
          <tr>
            {['Container', 'Load units', 'Contents', 'Weight', 'Received'].map((title) => (
              <th key={title}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {lines.map(({ hold, unit, count, items, kg }, line) => (
            <tr key={line}>
              <td>{hold}</td>
              <td>{cargo({ [unit]: count })}</td>
              <td>{cargo(items)}</td>
              <td>{figure(kg)} kg</td>
              <td />
            </tr>
          ))}
          <tr>
            <th scope="row">Total</th>
            <td>{figure(sum(lines, ({ count }) => count))}</td>
            <td />
            <td>{figure(sum(lines, ({ kg }) => kg))} kg</td>
            <td />
          </tr>
        </tbody>
      </table>
      <div className="signatures">
        {['Loaded by', 'Driver or master', 'Received by'].map((role) => (
          <p key={role}>{role}: name, date and signature</p>
        ))}
      </div>
    </article>
  );
}
