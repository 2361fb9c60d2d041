// One half of a split keyboard. Left alone it scans less often, dims, and stops its radio.
import { Machine, Start } from "catnap-esp32/assembly";
import { ACTIVE, cascade, channel, DROWSY, IDLE } from "./parts/levels";
import { ALWAYS_SCANNING, publishRow } from "./parts/levels";

Machine.on(Start.any, cascade).on(channel.changed, publish);
ACTIVE.onEnter(publish);
IDLE.onEnter(publish);
DROWSY.onEnter(publish);

function publish(): void {
  publishRow(ALWAYS_SCANNING);
}
