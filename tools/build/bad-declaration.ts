/** How a declaration is refused while the build runs it. */
import { LIMITS } from "../abi/constants.js";
import { quote } from "../errors.js";

/** Its message continues a sentence's subject. */
export class BadDeclaration extends Error {}

export function checkName(what: string, name: string, letters: RegExp, described: string): void {
  if (letters.test(name) && name.length <= LIMITS.nameLength) return;
  throw new BadDeclaration(
    `names a ${what} ${quote(name)}. A name is 1 to ${LIMITS.nameLength} ${described}, digits, _ or -, and begins with a letter.`,
  );
}

export function checkStateName(name: string): void {
  checkName("state", name, /^[A-Za-z][\w-]*$/, "letters");
}

export function checkRoom(what: string, count: number, limit: number): void {
  if (count >= limit)
    throw new BadDeclaration(`declares one ${what} too many: the limit is ${limit}.`);
}
