// `npm run random -- [runs] [seed]`: the random tests, for longer and from a new seed.
import { guaranteesHold, keysArrive } from "./properties.js";

const [numRuns = 2000, seed = Date.now() % 2 ** 31] = process.argv.slice(2).map(Number);
if (!Number.isInteger(numRuns) || numRuns < 1 || !Number.isInteger(seed)) {
  console.error("usage: npm run random -- [runs] [seed]");
  process.exit(2);
}
for (const property of [guaranteesHold, keysArrive]) {
  try {
    const seen = await property({ seed, numRuns });
    const tally = Array.from(seen, ([kind, count]) => `${kind} ${count}`).join(", ");
    console.log(`passed  ${property.name}: ${numRuns} runs from seed ${seed} (${tally})`);
  } catch (error) {
    console.log(`FAILED  ${property.name} ${(error as Error).message}`);
    process.exitCode = 1;
  }
}
