import type { ComponentType } from 'react';
import { CallsPage } from '../pages/calls/calls-page.js';
import { DispatchPage } from '../pages/dispatch/dispatch-page.js';
import { WaybillsPage } from '../pages/dispatch/waybills-page.js';
import { DoubtsPage } from '../pages/doubts/doubts-page.js';
import { DriversPage } from '../pages/drivers/drivers-page.js';
import { MapPage } from '../pages/map/map-page.js';
import { NeedsPage } from '../pages/needs/needs-page.js';
import { NetworkPage } from '../pages/network/network-page.js';
import { ShortagesPage } from '../pages/shortages/shortages-page.js';
import { SituationPage } from '../pages/situation/situation-page.js';
import { TablesPage } from '../pages/tables/tables-page.js';
import { VersionsPage } from '../pages/versions/versions-page.js';
import { WhatIfPage } from '../pages/what-if/what-if-page.js';

export interface Page {
  path: string;
  title: string;
  View: ComponentType<{ params: URLSearchParams }>;
  /** For a page with no place in the navigation, the one that it belongs to. */
  under?: string;
}

/** An operation's pages, in the order of the navigation. The first is where it opens. */
export const PAGES: Page[] = [
  { path: 'map', title: 'Map', View: MapPage },
  { path: 'dispatch', title: 'Dispatch', View: DispatchPage },
  { path: 'waybills', title: 'Waybills', View: WaybillsPage, under: 'dispatch' },
  { path: 'calls', title: 'Calls', View: CallsPage },
  { path: 'drivers', title: 'Drivers', View: DriversPage },
  { path: 'needs', title: 'Needs', View: NeedsPage },
  { path: 'shortages', title: 'Shortages', View: ShortagesPage },
  { path: 'situation', title: 'Situation', View: SituationPage },
  { path: 'network', title: 'Network', View: NetworkPage },
  { path: 'tables', title: 'Tables', View: TablesPage, under: 'network' },
  { path: 'doubts', title: 'Doubts', View: DoubtsPage },
  { path: 'versions', title: 'Versions', View: VersionsPage },
  { path: 'what-if', title: 'What-if', View: WhatIfPage },
];
