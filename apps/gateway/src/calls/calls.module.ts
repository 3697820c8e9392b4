import { Module } from '@nestjs/common';
import { CallsController } from './calls.controller.js';
import { ContactsController } from './contacts.controller.js';

@Module({ controllers: [CallsController, ContactsController] })
export class CallsModule {}
