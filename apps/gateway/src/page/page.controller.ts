import { Controller, Get, NotFoundException, Param, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { Response } from 'express';
import { Requires } from '#service';
import { packageFile } from './package-file.js';
import { PageSettings, securityPolicy } from './page-settings.js';

const BUILT_PAGE = packageFile('dist', 'page');

@ApiExcludeController()
@Controller()
export class PageController {
  constructor(private readonly settings: PageSettings) {}

  @Get()
  @Requires('anyone')
  index(@Res() response: Response): Promise<void> {
    return this.send(response, 'index.html', BUILT_PAGE, 'no-cache');
  }

  @Get('assets/:file')
  @Requires('anyone')
  asset(@Param('file') file: string, @Res() response: Response): Promise<void> {
    // An asset's name holds a hash of its content, so it may be kept for good.
    return this.send(response, file, `${BUILT_PAGE}/assets`, 'public, max-age=31536000, immutable');
  }

  @Get('page-settings')
  @Requires('viewer')
  pageSettings(): PageSettings {
    return this.settings;
  }

  private send(response: Response, file: string, root: string, caching: string): Promise<void> {
    const headers = { 'content-security-policy': securityPolicy(this.settings), 'cache-control': caching };
    return new Promise((resolve, reject) => {
      response.sendFile(file, { root, headers }, (error) => {
        if (!error || response.headersSent || response.destroyed) resolve();
        else reject(new NotFoundException(`The dashboard has no file ${JSON.stringify(file)}.`));
      });
    });
  }
}
