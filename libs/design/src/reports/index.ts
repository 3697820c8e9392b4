export * from './figures.js';
export * from './network-sheets.js';
export * from './sheets.js';
export { amount, headline, methodOf, openPlaces, titleOf } from './wording.js';

/** Loaded when needed, as maps and charts take a while to. */
export const studyPages = () => import('./pages.js');
