import { useMutation, useQueryClient } from '@tanstack/react-query';
import { Pause, Play, StepForward } from 'lucide-react';
import { useEffect } from 'react';
import type { OperationStatus } from '#domain';
import { operationPath, post } from '../api/http.js';
import { isBusy, liveKey } from '../api/live.js';
import { offsetAt, when } from '../model/times.js';
import { counted } from '../model/words.js';
import { useSnapshot } from './context.js';
import { useAuthor, useMay } from './session.js';

const BEAT_MS = 1800;

interface ClockProps {
  status: OperationStatus;
  connected: boolean;
  playing: boolean;
  onPlaying: (playing: boolean) => void;
}

export function Clock({ status, connected, playing, onPlaying }: ClockProps) {
  const { id, periodMs } = useSnapshot();
  const mayMove = useMay('dispatcher');
  const author = useAuthor();
  const client = useQueryClient();
  const { mutate: moveTo, isPending } = useMutation({
    mutationFn: (time: number) =>
      post(operationPath(id, 'clock'), { to: new Date(time).toISOString(), author: author() || undefined }),
    onSettled: () => client.invalidateQueries({ queryKey: liveKey(id) }),
  });
  // The clock stops on a period start, just before its dispatches leave, so that they can still be changed.
  const release = Date.parse(status.nextRelease ?? '');
  const next = release > Date.parse(status.now) ? release : release + periodMs;
  const movable = mayMove && status.clock === 'events' && status.nextRelease !== null && status.stage !== 'archived';
  const ready = movable && connected && !isPending && !isBusy(status);

  useEffect(() => {
    if (!playing || !ready) return;
    // Time stands still while the user fills in a form.
    const beat = setInterval(() => document.querySelector('dialog[open]') ?? moveTo(next), BEAT_MS);
    return () => clearInterval(beat);
  }, [playing, ready, next, moveTo]);

  const minutes = periodMs / 60_000;
  // Somebody else may be playing it, which a viewer's page cannot know.
  const exercise = mayMove ? `Exercise, ${playing ? 'playing' : 'paused'}` : 'Exercise time';
  const kind = status.clock === 'wall' ? 'Time now' : exercise;
  return (
    <div className="clock">
      <div className="figure">
        <span>{status.nextRelease === null ? 'The horizon has passed' : kind}</span>
        <time dateTime={status.now}>
          {when(status.now)} <small>{offsetAt(status.now)}</small>
        </time>
      </div>
      {movable && (
        <>
          <button className="play" onClick={() => onPlaying(!playing)}>
            {playing ? <Pause /> : <Play />} {playing ? 'Pause' : 'Play'}
          </button>
          <button
            aria-disabled={!ready}
            onClick={() => ready && moveTo(next)}
            title={`To the next period; each lasts ${minutes % 60 ? counted(minutes, 'minute') : counted(minutes / 60, 'hour')}`}
          >
            <StepForward /> Step
          </button>
        </>
      )}
    </div>
  );
}
