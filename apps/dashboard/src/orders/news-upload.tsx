import { useState } from 'react';
import { operationPath } from '../api/http.js';
import { counted } from '../model/words.js';
import { useSnapshot } from '../shell/context.js';
import { hrefOf } from '../shell/route.js';
import { Switch } from '../ui/controls.js';
import { Dialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { UploadForm } from '../ui/upload-form.js';

interface Answer {
  accepted: number;
  repeated: number;
  doubts?: number;
  notes?: string[];
}

export function NewsUpload({ onClose }: { onClose: () => void }) {
  const { id } = useSnapshot();
  const [route, setRoute] = useState('events');
  const [answer, setAnswer] = useState<Answer>();
  return (
    <Dialog title="Upload a file of news" onClose={onClose}>
      <Switch
        label="Kind of file"
        value={route}
        onChange={setRoute}
        options={[
          ['events', 'Lifeline events'],
          ['feeds', 'A public feed'],
        ]}
      />
      <UploadForm
        key={route}
        path={operationPath(id, route)}
        label="File"
        hint={route === 'events' ? 'JSON, JSON lines, a workbook or CSV.' : 'CAP, WZDx, Open511 or DATEX II.'}
        verb="Upload"
        onAnswer={setAnswer}
      />
      <div role="status">
        {answer && (
          <Notice tone={answer.doubts ? 'warn' : 'good'}>
            {counted(answer.accepted, 'event')} recorded, {answer.repeated} known already.{' '}
            {!!answer.doubts && (
              <a href={hrefOf(id, 'doubts')} onClick={onClose}>
                {counted(answer.doubts, 'doubt')} to settle
              </a>
            )}
            {answer.notes?.map((note, index) => (
              <p key={index}>{note}</p>
            ))}
          </Notice>
        )}
      </div>
    </Dialog>
  );
}
