import { readEvent } from '#domain';
import { feedReaders, readMapping } from '#formats';
import { foldNews } from '#operation';
import { readingWith } from './files.js';
import { at, valley } from './valley.js';

const { readFeed, doubtsAfter } = await feedReaders();

/** The valley, with the way back, a road that crosses the highway, and one that goes on from the town. */
export const scenario = valley((s) => {
  s.timeZone = 'Europe/Istanbul';
  s.nodes.push(
    { id: 'north', lat: 38.5, lon: 37 },
    { id: 'south', lat: 37.5, lon: 37 },
    { id: 'east', lat: 38, lon: 39 },
  );
  const road = (id, from, to, via) => ({ id, from, to, via, mode: 'road', hours: 4 });
  s.links.push(
    road('back', 'town', 'depot', []),
    road('across', 'north', 'south', []),
    road('onward', 'town', 'east', ['Highway 9']),
  );
  s.links[0].via.push('Highway 9');
});
export const BOTH = ['highway', 'back'];

/** Reads documents one after another, as the gateway does, and gives each link's closures in hours. */
export async function follow(documents, mapping = {}, network = scenario) {
  const reading = readingWith();
  const history = [];
  let doubts = [];
  for (const document of documents) {
    const context = { ...reading, scenario: network, history, mapping: readMapping(mapping) };
    const report = await readFeed({ name: 'feed', bytes: Buffer.from(document) }, context);
    history.push(...report.events.map(readEvent));
    doubts = doubtsAfter(doubts, report, -Infinity);
  }
  const hours = (time) => (time - Date.parse(at(0))) / 3_600_000;
  const closures = [...foldNews(network, history).closures].map(([link, spans]) => [
    link,
    spans.map(({ from, until }) => [hours(from), hours(until)]),
  ]);
  return { closed: Object.fromEntries(closures), events: history, doubts, notes: reading.notes.join('\n') };
}
export const closing = (links, ...spans) => Object.fromEntries(links.map((link) => [link, spans]));
export const closedBy = async (...documents) => (await follow(documents)).closed;
