import { type ReactNode, useMemo } from 'react';
import { encode } from 'uqr';
import type { Language } from '#domain';
import { useMay } from '../../shell/session.js';
import { Notice } from '../../ui/notice.js';
import './drivers.css';
import { useDriverPageUrl, useNewKey, type Vehicle } from './keys.js';

interface DriverCodeProps extends Vehicle {
  /** When the trip ends, so that the key outlasts it. */
  tripEnd?: string | null;
  /** The page opens in this language, until the driver chooses one. English is only a default, so the phone's own goes first. */
  language?: Language;
  /** The caption. */
  children?: ReactNode;
}

/** The QR code that opens a vehicle's page on a phone. Viewers get none. */
export function DriverCode({ fleet, vehicle, tripEnd, language, children }: DriverCodeProps) {
  const page = useDriverPageUrl();
  const { data, error } = useNewKey({ fleet, vehicle }, tripEnd);
  if (error) return <small className="driver-code mistake">No QR code: {error.message}</small>;
  if (!page || !data) return null;
  // A browser never sends the fragment, so no log of a server or a proxy gets the key.
  const address = `${page.href}#${data.key}${language && language !== 'en' ? `.${language}` : ''}`;
  return (
    <figure className="driver-code">
      <a href={address} target="_blank" rel="noreferrer" aria-label={`Driver's page for ${vehicle}`}>
        <QrCode text={address} />
      </a>
      {children && <figcaption>{children}</figcaption>}
    </figure>
  );
}

function QrCode({ text }: { text: string }) {
  const { size, path } = useMemo(() => {
    const { size, data } = encode(text, { ecc: 'M', border: 4 });
    return { size, path: data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : ''))).join('') };
  }, [text]);
  return (
    <svg viewBox={`0 0 ${size} ${size}`} shapeRendering="crispEdges" aria-hidden>
      <rect width={size} height={size} fill="#fff" />
      <path d={path} fill="#000" />
    </svg>
  );
}

const OWN_COMPUTER = /^(127\.[\d.]+|0\.0\.0\.0|\[::1?\]|(.*\.)?localhost)$/;

/** Says, on the screen alone, what will keep the codes from working. */
export function DriverCodeWarning() {
  const page = useDriverPageUrl();
  if (!useMay('dispatcher') || !page) return null;
  const isUnreachable = OWN_COMPUTER.test(page.hostname);
  if (!isUnreachable && page.protocol === 'https:') return null;
  return (
    <div className="driver-code-warning">
      {isUnreachable ? (
        <Notice tone="warn">
          <b>No phone can open these QR codes:</b> they point at {page.host}, which is this computer alone. Make a
          token, then start Lifeline with LIFELINE_HOST=0.0.0.0 and with LIFELINE_PUBLIC_URL set to the address that
          phones reach it at.
        </Notice>
      ) : (
        <Notice tone="info">
          The QR codes point at {page.host} over plain HTTP. Tell drivers to scan theirs before they leave, and not to
          reload the page while they have no connection.
        </Notice>
      )}
    </div>
  );
}
