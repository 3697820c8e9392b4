import type { Dispatch } from '#domain';
import type { Driver } from '#store';

export type Vehicle = Pick<Driver, 'fleet' | 'vehicle'>;

export const isDrivenBy = (dispatch: Dispatch, { fleet, vehicle }: Vehicle) =>
  dispatch.fleet === fleet && Boolean(dispatch.manifests?.some((manifest) => manifest.vehicle === vehicle));

/** The id that a phone knows a dispatch by. It stays when a report sets the vehicle apart from the others. */
export const originOf = ({ id, splitFrom }: Dispatch) => splitFrom ?? id;

/** The `source` of a vehicle's events. It is the same under every key, so that a report counts once under any. */
export const sourceOf = ({ fleet, vehicle }: Vehicle) =>
  `driver/${encodeURIComponent(fleet)}/${encodeURIComponent(vehicle)}`;

export const authorOf = ({ vehicle }: Vehicle) => `Driver of ${vehicle}`;
