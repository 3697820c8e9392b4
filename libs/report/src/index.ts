export * from './blocks.js';
export * from './chart.js';
export * from './curves.js';
export * from './map.js';
export * from './markup.js';
export * from './page.js';
export * from './palette.js';
