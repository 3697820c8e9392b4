import 'reflect-metadata';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { RequestMethod } from '@nestjs/common';

/** Every route of every controller that was built, whichever service or module holds it. */
export async function builtRoutes() {
  const files = ['apps', 'libs']
    .flatMap((root) => readdirSync(root, { recursive: true, encoding: 'utf8' }).map((file) => `${root}/${file}`))
    .filter((file) => /(?<!\.spec)\.ts$/.test(file) && readFileSync(file, 'utf8').includes('@Controller('));
  const exported: unknown[] = [];
  for (const file of files) exported.push(...Object.values(await import(resolve('dist', file.replace(/ts$/, 'js')))));
  return exported.filter((value) => typeof value === 'function').flatMap(routesOf);
}

function routesOf(controller) {
  const handlers = Object.values(Object.getOwnPropertyDescriptors(controller.prototype ?? {})).map(
    ({ value }) => value,
  );
  return handlers
    .filter((handler) => typeof handler === 'function' && Reflect.hasMetadata('method', handler))
    .map((handler) => {
      const method = RequestMethod[Reflect.getMetadata('method', handler)];
      const path = `/${Reflect.getMetadata('path', controller)}/${Reflect.getMetadata('path', handler)}`
        .replace(/\/+/g, '/')
        .replace(/(.)\/$/, '$1');
      const clearance = Reflect.getMetadataKeys(handler).find((key) => key.description === 'clearance');
      return { method, path, name: `${method} ${path}`, role: clearance && Reflect.getMetadata(clearance, handler) };
    });
}
