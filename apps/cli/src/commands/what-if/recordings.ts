import { InputError } from '#domain';
import type { Recording } from '#whatif';

export function storedRecording(id: string, data: string): Promise<Recording> {
  return Promise.reject(InputError.at(id, `cannot be read from ${data} yet`));
}

export function archivedRecording(path: string): Promise<Recording> {
  return Promise.reject(InputError.at(path, 'cannot be read yet'));
}
