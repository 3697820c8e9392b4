import { ConflictException, Controller, Delete, Get, Logger, NotFoundException, Param, Post } from '@nestjs/common';
import { ApiBody, ApiCreatedResponse, ApiOkResponse, ApiOperation, ApiParam, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  describeStage,
  type DriverKey,
  driverKeyRequestSchema,
  driverKeySchema,
  InputError,
  parse,
  rosterOf,
  strengthAt,
  unknownName,
} from '#domain';
import { dispatchesOf } from '#operation';
import { CalledBy, type Caller, Requires } from '#service';
import { type OperationHead, Store } from '#store';
import { JsonBody } from '../json-body.js';
import { described } from '../openapi.js';
import { OperationReader, type Reading } from '../operation-reader.js';
import { OperationPipe } from '../operation.pipe.js';
import { isDrivenBy, type Vehicle } from './vehicle.js';

@ApiTags('Drivers')
@ApiParam({ name: 'id', type: String })
@Controller('api/scenarios/:id/driver-keys')
export class DriverKeysController {
  private readonly logger = new Logger('Access');

  constructor(
    private readonly store: Store,
    private readonly reader: OperationReader,
  ) {}

  @Post()
  @Requires('dispatcher')
  @ApiOperation({
    summary: "Make a key to one vehicle's page; this answer is the only place where it is ever shown",
    description: "The page is at `/driver/#KEY`. The vehicle's other keys stay valid.",
  })
  @ApiBody(described(driverKeyRequestSchema))
  @ApiCreatedResponse(described(driverKeySchema.extend({ key: z.string() })))
  async create(
    @Param('id', OperationPipe) { id, stage }: OperationHead,
    @JsonBody() body: unknown,
    @CalledBy() caller: Caller,
  ): Promise<DriverKey> {
    const { days, ...vehicle } = parse(driverKeyRequestSchema, body);
    if (stage !== 'running') throw new ConflictException(`No key would work, since ${describeStage(id, stage)}.`);
    const reading = await this.reader.read(id);
    checkVehicle(reading, vehicle);
    const driver = { operation: id, ...vehicle, since: Date.parse(reading.status.now) };
    return this.noted('made', await this.store.driverKeys.create(driver, days, caller.token?.name), caller);
  }

  @Get()
  @Requires('dispatcher')
  @ApiOperation({ summary: "List the drivers' keys. One that no longer works is listed for at least a week more" })
  @ApiOkResponse(described(z.array(driverKeySchema)))
  list(@Param('id', OperationPipe) { id }: OperationHead): Promise<DriverKey[]> {
    return this.store.driverKeys.list(id);
  }

  @Delete(':keyId')
  @Requires('dispatcher')
  @ApiOperation({ summary: "Revoke a driver's key by its id, at once" })
  @ApiOkResponse(described(driverKeySchema))
  async revoke(
    @Param('id', OperationPipe) { id }: OperationHead,
    @Param('keyId') keyId: string,
    @CalledBy() caller: Caller,
  ): Promise<DriverKey> {
    const key = await this.store.driverKeys.revoke(id, keyId);
    if (!key) throw new NotFoundException("No driver's key of this operation has that id.");
    return this.noted('revoked', key, caller);
  }

  private noted(verb: string, key: DriverKey, caller: Caller): DriverKey {
    this.logger.log(`${caller.token?.name ?? 'This computer'} ${verb} driver's key ${key.id} for ${key.vehicle}`);
    return key;
  }
}

function checkVehicle({ operation, status }: Reading, vehicle: Vehicle): void {
  const { conditions } = operation;
  const { fleets } = conditions.scenario;
  const fleet = fleets.find(({ id }) => id === vehicle.fleet);
  const fleetIds = fleets.map(({ id }) => id);
  if (!fleet) throw InputError.at('fleet', unknownName('fleet', vehicle.fleet, fleetIds));
  if (dispatchesOf(operation).some((dispatch) => isDrivenBy(dispatch, vehicle))) return;
  const names = rosterOf(fleet, Math.max(fleet.count, strengthAt(conditions, fleet, Date.parse(status.now)).count));
  if (!names.includes(vehicle.vehicle)) throw InputError.at('vehicle', unknownName('vehicle', vehicle.vehicle, names));
}
