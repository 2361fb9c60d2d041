/** Faults that people have met with other software. Those of updates are in tests/update. */
import { testFaults } from "./fault.js";
import { CRASH } from "./faults/crash.js";
import { ENGINE } from "./faults/engine.js";
import { INPUT } from "./faults/input.js";
import { SLEEP } from "./faults/sleep.js";
import { USB } from "./faults/usb.js";

testFaults([...SLEEP, ...INPUT, ...ENGINE, ...CRASH, ...USB]);
