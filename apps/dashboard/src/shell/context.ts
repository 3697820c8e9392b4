import { type Context, createContext, use } from 'react';
import type { Snapshot } from '../model/snapshot.js';
import type { OrderSpec } from '../orders/order.js';

export const SnapshotContext = createContext<Snapshot | undefined>(undefined);
export const NowContext = createContext(0);
/** Whether the planner is at rest, with the exercise paused. */
export const RestContext = createContext(true);
export const OrderContext = createContext<((order: OrderSpec) => void) | undefined>(undefined);

function useProvided<Value>(context: Context<Value | undefined>): Value {
  const value = use(context);
  if (value === undefined) throw new Error('this part of the page needs an operation');
  return value;
}

export const useSnapshot = () => useProvided(SnapshotContext);
/** The operation's time, in epoch milliseconds. */
export const useNow = () => use(NowContext);
/** Starts an order: opens its form, or sends it at once if it needs none. */
export const useOrder = () => useProvided(OrderContext);
