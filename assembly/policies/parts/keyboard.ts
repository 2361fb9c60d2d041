// What the keyboard's firmware goes by. host-c/keyboard/published.h is the other side.
import { Published } from "catnap-esp32/assembly";

/** How often to scan the keys; 0 to wait for an interrupt. */
export const scanMs = Published.named("scan_ms");
/** Of the pixels, in percent. */
export const brightness = Published.named("brightness");
/** 1 while the second pixel may light. */
export const led1 = Published.named("led1");
/** How often to sample a stick at rest; 0 at every scan. */
export const stickMs = Published.named("stick_ms");
/** How long a held input counts as activity; 0 for ever. */
export const stuckMs = Published.named("stuck_ms");
/** How often to ask the tower for feedback; 0 never. */
export const pollMs = Published.named("poll_ms");
