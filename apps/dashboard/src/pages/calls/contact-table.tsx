import { Download, Upload } from 'lucide-react';
import { type SubmitEvent, useState } from 'react';
import type { Contact, DirectoryEntry } from '#domain';
import { operationPath } from '../../api/http.js';
import { LANGUAGE_OPTIONS, languageOf } from '../../model/languages.js';
import { search } from '../../model/lists.js';
import { counted } from '../../model/words.js';
import { useSnapshot } from '../../shell/context.js';
import { useMay } from '../../shell/session.js';
import { OptionList } from '../../ui/controls.js';
import { Dialog } from '../../ui/dialog.js';
import { Issues, issuesOf, Notice, Waiting } from '../../ui/notice.js';
import { type Column, Table } from '../../ui/table.js';
import { UploadForm } from '../../ui/upload-form.js';
import { ownerKey, PhoneNumber } from './contacts.js';
import { useContacts, useRefresh, useSaveContact } from './requests.js';

type Row = DirectoryEntry & Contact;

const kindOf = ({ node, fleet, vehicle }: Row) =>
  node ? 'Place' : vehicle ? `Vehicle of ${fleet}` : 'Fleet: its vehicles without a contact';

export function ContactTable({ query }: { query: string }) {
  const { id } = useSnapshot();
  const mayEdit = useMay('dispatcher');
  const { data, error } = useContacts();
  const [editing, setEditing] = useState<Row>();
  const [uploading, setUploading] = useState(false);
  if (!data) return <Waiting error={error}>Loading…</Waiting>;

  const contacts = new Map(data.contacts.map((contact) => [ownerKey(contact), contact]));
  const rows = data.directory.map((entry): Row => ({ ...entry, ...contacts.get(ownerKey(entry)) }));
  const phone: Column<Row> = { title: 'Phone', cell: ({ phone }) => phone && <PhoneNumber phone={phone} /> };
  const edit: Column<Row> = {
    title: 'Actions',
    kind: 'actions',
    cell: (row) => (
      <button aria-label={`Edit ${row.label}`} onClick={() => setEditing(row)}>
        Edit
      </button>
    ),
  };
  return (
    <section className="card">
      <div className="toolbar">
        <p className="muted">Only dispatchers and admins see phone numbers.</p>
        {mayEdit && (
          <>
            <a className="button" href={operationPath(id, 'contacts/file')} download>
              <Download /> Workbook to fill in
            </a>
            <button onClick={() => setUploading(true)}>
              <Upload /> Upload contacts
            </button>
          </>
        )}
      </div>
      <Table
        name="Contacts"
        rows={search(rows, query, ({ label, name = '', fleet = '' }) => `${label} ${name} ${fleet}`)}
        keyOf={ownerKey}
        empty="No place or vehicle matches."
        columns={[
          {
            title: 'For',
            cell: (row) => (
              <>
                <b>{row.label}</b>
                <small>{kindOf(row)}</small>
              </>
            ),
          },
          { title: 'Name', cell: ({ name }) => name },
          ...(mayEdit ? [phone] : []),
          { title: 'Language', cell: ({ language }) => LANGUAGE_OPTIONS.find(([code]) => code === language)?.[1] },
          ...(mayEdit ? [edit] : []),
        ]}
      />
      {editing && <ContactForm row={editing} onClose={() => setEditing(undefined)} />}
      {uploading && <ContactUpload onClose={() => setUploading(false)} />}
    </section>
  );
}

function ContactForm({ row, onClose }: { row: Row; onClose: () => void }) {
  const { mutate, isPending, error } = useSaveContact();
  const save = (details: Contact) => {
    const { node, fleet, vehicle } = row;
    if (!isPending) mutate({ node, fleet, vehicle, ...details }, { onSuccess: onClose });
  };
  const submit = (event: SubmitEvent<HTMLFormElement>) => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const text = (name: string) => (form.get(name) as string).trim() || undefined;
    save({ name: text('name'), phone: text('phone'), language: languageOf(text('language') ?? null) });
  };
  return (
    <Dialog title={`Contact for ${row.label}`} onClose={onClose}>
      <form onSubmit={submit}>
        <label className="field">
          Name
          <input name="name" dir="auto" autoComplete="off" defaultValue={row.name} />
        </label>
        <label className="field">
          Phone
          <input name="phone" type="tel" autoComplete="off" defaultValue={row.phone} />
        </label>
        <label className="field">
          Language of messages and sheets
          <select name="language" defaultValue={row.language}>
            <OptionList options={[['', 'Not set (English)'], ...LANGUAGE_OPTIONS]} />
          </select>
        </label>
        <Issues issues={issuesOf(error)} />
        <div className="buttons">
          <button className="primary" aria-disabled={isPending}>
            Save
          </button>
          {(row.name || row.phone || row.language) && (
            <button type="button" onClick={() => save({})}>
              Remove
            </button>
          )}
        </div>
      </form>
    </Dialog>
  );
}

function ContactUpload({ onClose }: { onClose: () => void }) {
  const [{ id }, refresh] = [useSnapshot(), useRefresh()];
  const [answer, setAnswer] = useState<{ stored: number; notes: string[] }>();
  return (
    <Dialog title="Upload contacts" onClose={onClose}>
      <UploadForm<NonNullable<typeof answer>>
        path={operationPath(id, 'contacts')}
        label="File"
        hint="A workbook or CSV with the columns place or vehicle, name, phone and language. Contacts that it leaves out stay."
        verb="Upload"
        onAnswer={(given) => {
          setAnswer(given);
          if (given) void refresh();
        }}
      />
      <div role="status">
        {answer && (
          <Notice tone={answer.notes.length ? 'warn' : 'good'}>
            {counted(answer.stored, 'contact')} stored.
            {answer.notes.map((note, index) => (
              <p key={index}>{note}</p>
            ))}
          </Notice>
        )}
      </div>
    </Dialog>
  );
}
