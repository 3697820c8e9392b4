import { BlockList, isIP } from 'node:net';
import { ForbiddenException } from '@nestjs/common';
import type { Request } from 'express';

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

/** By its spelling alone: what another name resolves to is up to whoever owns that name. */
export function isLoopback(host: string): boolean {
  const name = host.toLowerCase().replace(/^\[(.*)\]$/, '$1');
  const family = isIP(name);
  return family ? LOOPBACK.check(name, family === 4 ? 'ipv4' : 'ipv6') : name === 'localhost';
}

export const isReading = ({ method }: Request) => method === 'GET' || method === 'HEAD';

/** Without tokens, a page could reach us by pointing its own name at 127.0.0.1. */
export function refuseForeignHost(request: Request): void {
  // A load balancer's check may name no host. A browser always does.
  const host = request.get('host')?.replace(/:\d+$/, '');
  if (host !== undefined && !isLoopback(host))
    throw new ForbiddenException(
      'Without tokens, Lifeline answers only as localhost or 127.0.0.1. To use another name, run `lifeline token create`.',
    );
}

/** Browsers say which page a request comes from. Other programs say nothing, and pass. */
export function refuseOtherSites(request: Request): void {
  const [site, origin] = [request.get('sec-fetch-site'), request.get('origin')];
  const isLink = isReading(request) && request.get('sec-fetch-dest') === 'document';
  // A proxy may have replaced the Host. No page can set either header on a request to another site.
  const hosts = [request.get('host'), request.get('x-forwarded-host')].map((host) => host?.toLowerCase());
  const isOwn = site
    ? site === 'same-origin' || site === 'none' || isLink
    : origin === undefined || hosts.includes(URL.parse(origin)?.host || 'no host');
  if (!isOwn) throw new ForbiddenException('Requests are not taken from the pages of other sites.');
}
