import type { XmlElement } from '../xml.js';

/** An entry of an Atom or RSS feed that only links to its alert. */
export interface IndexEntry {
  link?: string;
  title: string;
  /** Changes when the alert has, if the feed says. */
  updated?: string;
}

export function indexEntriesOf(feed: XmlElement): IndexEntry[] {
  return feed
    .find('entry', 'item')
    .filter((entry) => !entry.find('alert').length)
    .map((entry, index) => {
      const links = [...entry.all('link'), ...entry.all('enclosure'), ...entry.all('content')].flatMap(
        ({ name, text, attributes: { href, url, src, type = '', rel = 'alternate' } }) => {
          const address = href ?? url ?? src ?? (name === 'link' ? text : '');
          // Beside its alert, an entry often links to a web page about it.
          const rank = [/cap/.test(type), /xml/.test(type) && !/html/.test(type), rel === 'alternate'].indexOf(true);
          return address && rank >= 0 ? [{ address, rank }] : [];
        },
      );
      const name = entry.value('id') ?? entry.value('guid');
      return {
        link: links.sort((a, b) => a.rank - b.rank).at(0)?.address ?? (/^https?:/.test(name ?? '') ? name : undefined),
        title: entry.value('title') ?? `entry ${index + 1}`,
        updated: entry.value('updated') ?? entry.value('pubDate'),
      };
    });
}
