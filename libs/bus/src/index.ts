export * from './bus.js';
export * from './kafka-bus.js';
export * from './kafka-settings.js';
