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
  /** False if the plan has gone back to what was last told. */
  isNeeded: boolean;
  /** The call as it was when it was copied or dialled. */
  begun?: Call;
  onBegin: () => void;
  onDiscard: () => void;
  /** Left out for a viewer. */
  onTold?: (told: Call) => void;
}

export function CallCard({ call, isNeeded, begun, onBegin, onDiscard, onTold }: CallCardProps) {
  const { party, name, contact, language, message, english, lastTold, urgency, reason } = call;
  // A message can change while it is being read out, and the tick must be for what was really said.
  const [first] = useState(call);
  const earlier = begun ?? first;
  const isOutdated = !isNeeded || earlier.english !== english;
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
      {onTold && isOutdated && (
        <Notice tone="warn">
          <b>{isNeeded ? 'This message has changed.' : 'This call is no longer needed.'}</b> If you have passed on the
          earlier one, say so, and the correction will be listed.
          <details>
            <summary>The earlier message</summary>
            <p className="message">{earlier.english}</p>
          </details>
          <div className="buttons">
            <button onClick={({ detail }) => detail < 2 && onTold(earlier)}>I told the earlier one</button>
            <button onClick={onDiscard}>I did not</button>
          </div>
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
        {onTold && !isOutdated && (
          // The next call takes this one's place, and the second half of a double click would land on it.
          <button className="primary" aria-label={`Told ${name}`} onClick={({ detail }) => detail < 2 && onTold(call)}>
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
