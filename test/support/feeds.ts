import { at } from './valley.js';

// Feeds about the valley's highway, which runs east along latitude 38 from longitude 36 to 38.
export const STRETCH = [
  [36.9, 38],
  [37.1, 38],
];
const AROUND = '<polygon>37.9,36.9 37.9,37.1 38.1,37.1 38.1,36.9 37.9,36.9</polygon>';

const elements = (fields) =>
  Object.entries(fields)
    .map(([name, text]) => `<${name}>${String(text)}</${name}>`)
    .join('');

export function cap(alert = {}, info: object | null = {}, area = AROUND) {
  const head = {
    identifier: 'a1',
    sender: 'roads@valley.example',
    sent: at(2),
    status: 'Actual',
    msgType: 'Alert',
    scope: 'Public',
  };
  const body = {
    category: 'Transport',
    event: 'Road closed',
    urgency: 'Immediate',
    severity: 'Severe',
    certainty: 'Observed',
  };
  const about =
    info &&
    `<info>${elements({ ...body, ...info })}<area><areaDesc>At the River Bridge</areaDesc>${area}</area></info>`;
  return `<?xml version="1.0"?>\n<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">${elements({ ...head, ...alert })}${about ?? ''}</alert>`;
}

export const workZone = ({
  id = 'z1',
  coordinates = STRETCH,
  core = {},
  ...properties
}: Record<string, unknown> = {}) => ({
  type: 'Feature',
  id,
  geometry: { type: 'LineString', coordinates },
  properties: {
    core_details: {
      event_type: 'work-zone',
      road_names: ['D300'],
      direction: 'eastbound',
      update_date: at(1),
      ...(core as object),
    },
    ...{ start_date: at(6), end_date: at(20), vehicle_impact: 'all-lanes-closed', ...properties },
  },
});

export const wzdx = (features, hours = 2) =>
  JSON.stringify({
    feed_info: { publisher: 'Valley roads', version: '4.2', update_date: at(hours) },
    type: 'FeatureCollection',
    features,
  });

export const roadEvent = (more = {}) => ({
  ...{ id: 'valley.example/1', status: 'ACTIVE', headline: 'Flood', event_type: 'INCIDENT', updated: at(1) },
  geography: { type: 'Point', coordinates: [37, 38] },
  roads: [{ name: 'D300', state: 'CLOSED', direction: 'BOTH' }],
  schedule: { intervals: [`${at(6)}/`] },
  ...more,
});

export const open511 = (events, pagination = {}) => JSON.stringify({ events, pagination, meta: { version: 'v1' } });

export function datex({
  measure = 'roadClosed',
  status = 'real',
  validity = '',
  more = '',
  location = '',
  hours = 2,
} = {}) {
  return `<d2:payload xmlns:d2="http://datex2.eu/schema/3/d2Payload" xmlns="http://datex2.eu/schema/3/situation"
  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="SituationPublication">
  <publicationTime>${at(hours)}</publicationTime>
  <publicationCreator><country>tr</country><nationalIdentifier>VALLEY</nationalIdentifier></publicationCreator>
  <situation id="s1">
    <headerInformation><informationStatus>${status}</informationStatus></headerInformation>
    <situationRecord xsi:type="RoadOrCarriagewayOrLaneManagement" id="r1" version="1">
      <situationRecordVersionTime>${at(1)}</situationRecordVersionTime>
      <validity><validityStatus>definedByValidityTimeSpec</validityStatus><validityTimeSpecification>
        <overallStartTime>${at(6)}</overallStartTime><overallEndTime>${at(20)}</overallEndTime>${validity}
      </validityTimeSpecification></validity>
      <locationReference><gmlLineString><posList>38 36.9 38 37.1</posList></gmlLineString>${location}</locationReference>
      <roadOrCarriagewayOrLaneManagementType>${measure}</roadOrCarriagewayOrLaneManagementType>${more}
    </situationRecord>
  </situation>
</d2:payload>`;
}
