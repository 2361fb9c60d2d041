import assert from "node:assert/strict";

export function near(actual: number, expected: number, share = 1e-3) {
  assert.ok(Math.abs(actual - expected) <= share * expected, `${actual} is not ${expected}`);
}

export function sum(values: number[]) {
  return values.reduce((total, value) => total + value, 0);
}
