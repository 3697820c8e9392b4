const knobs = JSON.parse(process.env.K ?? '{}') as Record<string, number>;
export const K = (name: string, value: number) => knobs[name] ?? value;
export const LOG = (...a: unknown[]) => {
  if (process.env.LOG) console.error((performance.now() / 1000).toFixed(2), ...a);
};
