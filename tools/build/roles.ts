/** Refuses roles that no board could have. */
import { LIMITS, RoleKind } from "../abi/constants.js";
import { InputError, type Place, quote } from "../errors.js";
import type { PolicyRole } from "../image/index.js";
import { nounOf } from "../image/roles.js";

/** `places` has the line of each role. */
export function checkRoleCounts(roles: PolicyRole[], places: Place[]): void {
  roles.forEach(({ name, kind }, i) => {
    const earlier = roles.slice(0, i).filter((other) => other.kind === kind);
    if (kind === RoleKind.Sense || earlier.length < LIMITS.ofKind) return;
    throw new InputError(
      `${quote(name)} is one ${nounOf(kind)} too many: a board has at most ${LIMITS.ofKind}.`,
      places[i],
    );
  });
}
