/**
 * A piece of the simulation that a snapshot covers. Everything that changes lives in `state`, as
 * numbers, strings, arrays, plain objects, maps and typed arrays. A restore replaces `state`, so
 * keep no reference into it. A Uint8Array is shared with snapshots: replace it, never write to it.
 */
export interface Stateful {
  state?: object;
}

/** State that is not plain data copies itself. */
export interface Copyable<Self> {
  copy(): Self;
}

export function copyState<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(copyState) as T;
  if (value.constructor === Object) {
    // A spread would give each copy a hidden class of its own, and slow all code that reads it.
    const copy = {} as T;
    for (const key in value) copy[key] = copyState(value[key]);
    return copy;
  }
  if (value instanceof Uint8Array) return value;
  if (ArrayBuffer.isView(value)) return (value as unknown as Float64Array).slice() as T;
  if (value instanceof Map) {
    return new Map(Array.from(value, ([key, item]) => [key, copyState(item)])) as T;
  }
  return (value as unknown as Copyable<T>).copy();
}
