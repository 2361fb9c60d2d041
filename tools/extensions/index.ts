/** Registers every extension. Each program imports this once, before it uses the simulator. */
import { KEYBOARD } from "../keyboard/index.js";
import { type Extension, registerExtensions } from "../scenario/extension.js";

/** The SDK's SleepPath (assembly/sleep-path.ts) declares these states in each policy that uses it. */
const SLEEP_PATH: Extension = { sleepStates: ["WAIT_RELEASE", "SLEEP"] };

registerExtensions([KEYBOARD, SLEEP_PATH]);
