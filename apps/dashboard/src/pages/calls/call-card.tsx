import { Check, Copy, MapPin, Phone, Truck } from 'lucide-react';
import { useRef, useState } from 'react';
import type { Call } from '#domain';
import { directionOf } from '../../model/languages.js';
import { when } from '../../model/times.js';
import { Notice } from '../../ui/notice.js';
import { PhoneNumber } from './contacts.js';

const URGENCIES = { 'at-once': ['bad', 'At once'], soon: ['warn', 'Soon'], later: ['plain', 'Later'] } as const;
const REASONS = { recall: 'Recall', change: 'Change', new: 'New' };

interface CallCardProps {
  call: Call;
  /** What the list has for this place or vehicle now. */
  latest?: Call;
  onBegin: () => void;
  onDiscard: () => void;
  /** Left out for a viewer. */
  onTold?: () => void;
}

export function CallCard({ call, latest, onBegin, onDiscard, onTold }: CallCardProps) {
  const { party, name, contact, language, message, english, lastTold } = call;
  const { urgency, reason } = latest ?? call;
  const [tone, word] = URGENCIES[urgency];
  const text = useRef<HTMLParagraphElement>(null);
  const [copied, setCopied] = useState<{ message: string; worked: boolean }>();
  const copy = async () => {
    onBegin();
    setCopied({ message, worked: await copyText(message, text.current) });
  };
  return (
    <li className={`card call ${tone}`} aria-label={name}>
      <div className="toolbar">
        <h2>
          {'node' in party ? <MapPin /> : <Truck />} <bdi>{name}</bdi>
        </h2>
        <span className={`tag ${tone}`}>
          {REASONS[reason]} · {word}
        </span>
        <span className="spacer" />
        {contact?.name && <bdi>{contact.name}</bdi>}
        {contact?.phone ? (
          <Dial phone={contact.phone} onDial={onBegin} />
        ) : (
          onTold && <span className="muted">No phone number</span>
        )}
      </div>
      {latest?.english !== english && (
        <Notice tone="warn">
          <p>
            <b>{latest ? 'This message is out of date.' : 'This call is no longer needed.'}</b> If you have passed it
            on, tick it, and any correction will be listed.
          </p>
          <button onClick={onDiscard}>I have not passed it on</button>
        </Notice>
      )}
      <p ref={text} className="message" lang={language} dir={directionOf(language)} onPointerDown={onBegin}>
        {message}
      </p>
      {language !== 'en' && (
        <details onToggle={onBegin}>
          <summary>Translated by a language model. Show it in English</summary>
          <p className="message">{english}</p>
        </details>
      )}
      <div className="buttons">
        <button onClick={() => void copy()}>
          <Copy /> Copy
        </button>
        {onTold && (
          // The next call takes this one's place, and the second half of a double click would land on it.
          <button className="primary" aria-label={`Told ${name}`} onClick={({ detail }) => detail < 2 && onTold()}>
            <Check /> Told
          </button>
        )}
        <span role="status">
          {copied?.message === message && (copied.worked ? 'Copied.' : 'Selected: copy it by hand.')}
        </span>
        {lastTold && (
          <span className="muted">
            Last told {when(lastTold.at)}
            {lastTold.by && (
              <>
                {' '}
                (<bdi>{lastTold.by}</bdi>)
              </>
            )}
          </span>
        )}
      </div>
    </li>
  );
}

/** Only one plain number is a link: two numbers, an extension or a trunk prefix in brackets would be misdialled. */
function Dial({ phone, onDial }: { phone: string; onDial: () => void }) {
  const digits = phone.replace(/[\s().-]/g, '');
  if (!/^\+?\d{3,15}$/.test(digits) || phone.includes('(0)')) return <PhoneNumber phone={phone} />;
  return (
    <a className="button" href={`tel:${digits}`} onClick={onDial}>
      <Phone /> <PhoneNumber phone={phone} />
    </a>
  );
}

async function copyText(text: string, shown: HTMLElement | null): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Over plain HTTP, as on a field office's own network, a browser has only the older way.
    if (shown) getSelection()?.selectAllChildren(shown);
    return document.execCommand('copy');
  }
}
