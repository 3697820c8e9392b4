export { situationPage, situationWorkbook } from './files.js';
export { situationOf } from './situation.js';
export { viewOf } from './view.js';
