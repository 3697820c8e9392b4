/** Without the last digits, which hold only the solver's tolerance; large amounts keep their cents. */
export function tidy(value: number): number {
  if (Math.abs(value) < 1e-9) return 0;
  return Math.abs(value) < 1e8 ? Number(value.toPrecision(11)) : Math.round(value * 1000) / 1000;
}

/** A copy of plain data with every number tidied. */
export function tidied<Data>(data: Data): Data {
  return JSON.parse(JSON.stringify(data), (_, value: unknown) =>
    typeof value === 'number' ? tidy(value) : value,
  ) as Data;
}
