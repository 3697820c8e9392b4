import { useQueryClient } from '@tanstack/react-query';
import { useEffect } from 'react';

const generations = new Map<string, number>();

/** Drops the answers that the page has kept of a deleted operation, once another has its id. */
export function useForgetting(id: string, generation: number | undefined): void {
  const client = useQueryClient();
  useEffect(() => {
    if (generation === undefined) return;
    if ((generations.get(id) ?? generation) !== generation)
      void client.resetQueries({ predicate: ({ queryKey: [kind, of] }) => kind !== 'live' && of === id });
    generations.set(id, generation);
  }, [client, id, generation]);
}
