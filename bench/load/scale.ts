const SCALE = Number(process.env.BENCH_SCALE ?? 1);
if (!(SCALE > 0)) throw new Error('BENCH_SCALE must be a number above 0');

/** A duration or a number of rounds, which BENCH_SCALE=0.1 cuts to a tenth. Rates and crowds stay as they are. */
export const scaled = (amount: number) => Math.ceil(amount * SCALE);

export const secondsSince = (began: number) => (performance.now() - began) / 1000;
