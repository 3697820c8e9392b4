import { Global, Module } from '@nestjs/common';
import { OperationReader } from './operation-reader.js';
import { SharedAnswers } from './shared-answers.js';

/** Global, so that all routes share one cache of operations and of answers. */
@Global()
@Module({ providers: [OperationReader, SharedAnswers], exports: [OperationReader, SharedAnswers] })
export class ReaderModule {}
