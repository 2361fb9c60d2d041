/**
 * A piece of the simulation that a snapshot covers. Everything that changes lives in `state`, as
 * numbers, strings, arrays, plain objects, maps and typed arrays. A restore replaces `state`, so
 * keep no reference into it. A Uint8Array is shared with snapshots: replace it, never write to it.
 */
export interface Stateful {
  state?: object;
}

export function copyState<T>(value: T): T {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map(copyState) as T;
  if (ArrayBuffer.isView(value)) return (value as unknown as Float64Array).slice() as T;
  if (value instanceof Map) {
    return new Map(Array.from(value, ([key, item]) => [key, copyState(item)])) as T;
  }
  const copy = { ...value };
  for (const key in copy) {
    if (typeof copy[key] === "object") copy[key] = copyState(copy[key]);
  }
  return copy;
}
