import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Controller, Get, Req, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { Requires } from '#service';
import { packageFile } from '../page/package-file.js';

// On plain HTTP the browser's cache is all that can reopen the page offline. The page itself asks for a newer copy.
const KEPT_SECONDS = 365 * 86_400;

const built = (file: string) => readFileSync(packageFile('dist', 'driver', file), 'utf8');

function readPage() {
  const html = built('index.html');
  const hashOf = (tag: string) => {
    const [, content = ''] = new RegExp(`<${tag}[^>]*>(.*?)</${tag}>`, 's').exec(html) ?? [];
    return `'sha256-${createHash('sha256').update(content).digest('base64')}'`;
  };
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf('script')}`,
    `style-src ${hashOf('style')}`,
    "connect-src 'self'",
    "worker-src 'self'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
  return { html, gzipped: gzipSync(html), policy };
}

@ApiExcludeController()
@Controller('driver')
export class DriverPageController {
  private page?: ReturnType<typeof readPage>;

  @Get()
  @Requires('anyone')
  index(@Req() request: Request, @Res() response: Response): void {
    // The page's addresses are relative, so that a proxy can serve it under any path.
    if (!request.path.endsWith('/')) return response.redirect('driver/');
    const { html, gzipped, policy } = (this.page ??= readPage());
    response.type('html').vary('Accept-Encoding');
    response.set({ 'content-security-policy': policy, 'cache-control': `private, max-age=${KEPT_SECONDS}` });
    if (request.acceptsEncodings('gzip', 'identity') === 'gzip') response.set('content-encoding', 'gzip').send(gzipped);
    else response.send(html);
  }

  @Get('service-worker.js')
  @Requires('anyone')
  serviceWorker(@Res() response: Response): void {
    response.type('js').set({ 'content-security-policy': "default-src 'self'", 'cache-control': 'no-cache' });
    response.send(built('service-worker.js'));
  }
}
