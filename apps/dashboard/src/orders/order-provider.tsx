import { useMutation, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useCallback, useState } from 'react';
import { operationPath, post } from '../api/http.js';
import { getStatus, liveKey } from '../api/live.js';
import { doubtsKey } from '../api/queries.js';
import { OrderContext, useSnapshot } from '../shell/context.js';
import { useAuthor } from '../shell/session.js';
import { type Data, type OrderSpec, randomId, type Statement } from './order.js';
import { OrderForm } from './order-form.js';
import { OrderResult } from './order-result.js';

/** Each attempt at an order keeps its event ids, so one that is sent again after a lost answer counts once. */
const attempts = new WeakMap<OrderSpec, Map<string, string>>();

function idOf(order: OrderSpec, statement: Statement): string {
  const ids = attempts.get(order) ?? new Map<string, string>();
  const key = JSON.stringify(statement);
  const id = ids.get(key) ?? randomId(8);
  attempts.set(order, ids.set(key, id));
  return id;
}

async function send(subject: string, author: string, order: OrderSpec, data: Data): Promise<string> {
  if ('settlements' in order) {
    const body = order.settlements(data).map((settlement) => ({ ...settlement, author }));
    return (await post<{ events: string[] }>(operationPath(subject, 'doubts'), body)).events[0];
  }
  const statements = order.statements(data);
  const { now } = await getStatus(subject);
  const envelope = { specversion: '1.0', source: 'dashboard', author, subject, time: now };
  const events = statements.map((statement) => ({ ...envelope, id: idOf(order, statement), ...statement }));
  await post(operationPath(subject, 'events'), events);
  return events[0].id;
}

/** Takes the orders of every page below it, sends them as events, and says what came of the last. */
export function OrderProvider({ children }: { children: ReactNode }) {
  const { id } = useSnapshot();
  const author = useAuthor();
  const client = useQueryClient();
  const [open, setOpen] = useState<OrderSpec>();
  const [sent, setSent] = useState<string>();
  const { mutate, reset, isPending, error } = useMutation({
    mutationFn: ({ order, data }: { order: OrderSpec; data: Data }) => send(id, author(), order, data),
    onSuccess: (event, { order }) => {
      setOpen((current) => (current === order ? undefined : current));
      setSent(event);
      void client.invalidateQueries({ queryKey: liveKey(id) });
      void client.invalidateQueries({ queryKey: doubtsKey(id) });
    },
    // A quick order that fails gets its form after all, which shows why and can send it again.
    onError: (_, { order }) => setOpen(order),
  });
  const start = useCallback(
    (order: OrderSpec) => {
      reset();
      if (order.quick && author()) mutate({ order, data: {} });
      else setOpen(order);
    },
    [author, mutate, reset],
  );
  const dismiss = useCallback(() => setSent(undefined), []);
  return (
    <OrderContext value={start}>
      {children}
      {open && (
        <OrderForm
          order={open}
          sending={isPending}
          error={error}
          onSend={(data) => mutate({ order: open, data })}
          onClose={() => setOpen(undefined)}
        />
      )}
      <div className="receipts" role="status" aria-label="Result of your last action">
        {sent && <OrderResult key={sent} event={sent} onDismiss={dismiss} />}
      </div>
    </OrderContext>
  );
}
