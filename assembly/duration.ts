// Lengths of time. The functions are inlined, so that a constant count leaves only a number in a
// policy. TypeScript has no decorators on functions, so ESLint and Prettier cannot read this file.

/**
 * Milliseconds, up to 24 days either way. The build refuses a constant that is longer, and
 * `seconds`, `minutes` and `hours` fault on a computed count that is too large.
 */
export type Duration = i32;

export function milliseconds(count: i32): Duration {
  return count;
}

// @ts-expect-error: a decorator
@inline
export function seconds(count: i32): Duration {
  return scaled(count, 1000);
}

// @ts-expect-error: a decorator
@inline
export function minutes(count: i32): Duration {
  return scaled(count, 60 * 1000);
}

// @ts-expect-error: a decorator
@inline
export function hours(count: i32): Duration {
  return scaled(count, 60 * 60 * 1000);
}

// @ts-expect-error: a decorator
@inline
function scaled(count: i32, unit: Duration): Duration {
  const most = i32.MAX_VALUE / unit;
  // Of WebAssembly's traps, only this division's is reported as "integer overflow".
  if (((count + most) as u32) > ((2 * most) as u32)) i32.MIN_VALUE / -1;
  return count * unit;
}
