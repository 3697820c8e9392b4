import { type SubmitEvent, useState } from 'react';
import { recall, remember } from '../shell/memory.js';
import { useSession } from '../shell/session.js';
import { Dialog } from '../ui/dialog.js';
import { Issues, issuesOf } from '../ui/notice.js';
import { Input } from './input.js';
import { type Data, dataOf, type Entries, entryOf, type Field, type OrderSpec } from './order.js';

interface OrderFormProps {
  order: OrderSpec;
  sending: boolean;
  error: Error | null;
  onSend: (data: Data) => void;
  onClose: () => void;
}

const AUTHOR: Field = { name: 'author', label: 'Your name', kind: 'text', hint: 'It goes into the log with this.' };

export function OrderForm({ order, sending, error, onSend, onClose }: OrderFormProps) {
  const [entries, setEntries] = useState<Entries>({});
  const [author, setAuthor] = useState(() => recall('author'));
  const asksName = useSession().name === null;
  const fields = order.fields?.(entries) ?? [];
  const issues = issuesOf(error).map(({ field, message }) => ({
    field: field.replace(/^(\[\d+\]\.?)?(data\.?)?/, '').replace(/\[\d+\]$/, ''),
    message,
  }));
  const names = new Set([AUTHOR, ...fields].map(({ name }) => name));

  const enter = (field: Field, text: string) => {
    const kept = field.leads ? fields.slice(0, fields.indexOf(field)) : fields;
    setEntries({ ...Object.fromEntries(kept.map(({ name }) => [name, entries[name]])), [field.name]: text });
  };
  const submit = (event: SubmitEvent) => {
    event.preventDefault();
    if (sending) return;
    if (asksName) remember('author', author.trim());
    onSend(dataOf(fields, entries));
  };

  return (
    <Dialog title={order.title} onClose={onClose}>
      <form onSubmit={submit}>
        {order.note && <p className="muted">{order.note}</p>}
        {fields.map((field) => (
          <Input
            key={field.name}
            {...{ field, issues }}
            value={entryOf(field, entries)}
            onChange={(text) => enter(field, text)}
          />
        ))}
        {asksName && <Input field={AUTHOR} issues={issues} value={author} onChange={setAuthor} />}
        <Issues issues={issues.filter(({ field }) => !names.has(field))} />
        <div className="buttons">
          <button className="primary" aria-disabled={sending}>
            {order.verb}
          </button>
          <button type="button" onClick={onClose}>
            Cancel
          </button>
        </div>
      </form>
    </Dialog>
  );
}
