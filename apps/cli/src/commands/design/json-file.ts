import { InputError } from '#domain';
import { decodeAsTold, parseJson } from '#formats';
import { readFiles } from '../../files.js';

/** Reads a file that has no form as tables, in the code page that `--encoding` names. */
export function readJsonFile<Content>(path: string, read: (value: unknown) => Content): Promise<Content> {
  return readFiles(path, async ([file], reading) => {
    if (file.name !== path) throw InputError.at('', 'is a folder, but must be a JSON file');
    return read(parseJson(await decodeAsTold(file.bytes, reading)));
  });
}
