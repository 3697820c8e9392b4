/** The first line of an exported operation. A change that older readers would misread needs a higher `format`. */
export const LABEL = { kind: 'lifeline-export', format: 1 };

/** The last line has this `kind`, and the SHA-256 of all lines before it, each ended by a line feed. */
export const END = 'end';

// A version holds a whole plan, or all the news of a long backlog.
export const LONGEST_LINE = 256 * 2 ** 20;

export const ARCHIVE_TYPES = { plain: 'application/x-ndjson', gzip: 'application/gzip' };
