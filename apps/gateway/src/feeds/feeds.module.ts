import { Module } from '@nestjs/common';
import { FeedIntake } from './feed-intake.js';
import { FeedsController } from './feeds.controller.js';
import { FilesController } from './files.controller.js';
import { Poller } from './poller.js';

@Module({ controllers: [FeedsController, FilesController], providers: [FeedIntake, Poller] })
export class FeedsModule {}
