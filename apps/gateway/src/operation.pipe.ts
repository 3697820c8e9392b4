import { Injectable, NotFoundException, type PipeTransform } from '@nestjs/common';
import { type OperationHead, Store } from '#store';

/** Turns the `:id` of a route into its operation, or answers 404. */
@Injectable()
export class OperationPipe implements PipeTransform<string, Promise<OperationHead>> {
  constructor(private readonly store: Store) {}

  async transform(id: string): Promise<OperationHead> {
    return (await this.store.operations.find(id)) ?? noSuchOperation(id);
  }
}

export function noSuchOperation(id: string): never {
  throw new NotFoundException(`There is no operation ${JSON.stringify(id)}.`);
}
