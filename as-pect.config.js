// For `npx asp`. docs/specs.md has the same for a project of your own.
import { withCatnap } from "./dist/spec/asp.js";

export default withCatnap({ entries: ["tests/specs/*.spec.ts"] });
