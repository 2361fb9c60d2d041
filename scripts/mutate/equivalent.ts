/** Mutants that no test can kill, by the line as it reads with the edit, each with the reason. */
export const EQUIVALENT: Record<string, string> = {};
