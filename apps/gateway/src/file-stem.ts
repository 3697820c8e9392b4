/** An id as the start of a file's name, on any system. */
export const fileStem = (id: string) => id.replace(/[^\p{L}\p{N}]+/gu, '-').slice(0, 60);
