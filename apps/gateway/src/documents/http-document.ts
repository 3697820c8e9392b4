import type { NestExpressApplication } from '@nestjs/platform-express';
import { DocumentBuilder, type OpenAPIObject, type OperationObject, SwaggerModule } from '@nestjs/swagger';
import type { NextFunction, Request, Response } from 'express';
import { ADMITTED, type Clearance, problemSchema } from '#service';
import { described } from '../openapi.js';
import { INFO } from './about.js';

// Swagger's page styles itself inline, but its scripts are files.
const PAGE_POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'";

/** Serves the OpenAPI document, and a page to read it in. They describe the product alone, so they need no token. */
export function serveHttpDocument(app: NestExpressApplication): void {
  app.use('/api/docs', (_request: Request, response: Response, next: NextFunction) => {
    response.set('content-security-policy', PAGE_POLICY);
    next();
  });
  SwaggerModule.setup('api/docs', app, () => httpDocument(app), { swaggerOptions: { validatorUrl: null } });
}

function httpDocument(app: NestExpressApplication): OpenAPIObject {
  const about = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .addBearerAuth({ type: 'http', bearerFormat: 'lfl_…', description: 'From `lifeline token create`' })
    .build();
  const document = SwaggerModule.createDocument(app, { ...about, info: INFO });
  const content = { 'application/problem+json': described(problemSchema) };
  document.components = { ...document.components, responses: { Problem: { description: 'A refusal', content } } };
  for (const [path, methods] of Object.entries(document.paths))
    for (const operation of Object.values(methods) as OperationObject[]) complete(path, operation);
  return document;
}

/** Adds what all routes have in common. */
function complete(path: string, operation: OperationObject & { 'x-role'?: Clearance }): void {
  const clearance = operation['x-role'] ?? 'anyone';
  operation.security = clearance === 'anyone' ? [] : [{ bearer: [] }];
  if (clearance !== 'anyone') {
    const admitted = clearance === 'driver' ? "Needs a driver's key" : `Roles: ${ADMITTED[clearance].join(', ')}`;
    operation.description = `${operation.description ?? ''}\n\n${admitted}.`.trim();
  }
  operation.responses.default = { $ref: '#/components/responses/Problem' };
  const parameters = (operation.parameters ??= []);
  for (const [, name] of path.matchAll(/\{(\w+)\}/g))
    if (!parameters.some((given) => 'in' in given && given.in === 'path' && given.name === name))
      parameters.push({ name, in: 'path', required: true, schema: { type: 'string' } });
}
