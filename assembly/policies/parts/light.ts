// What the pulser's light shows.
import { Event, log, milliseconds, Pixel, rgb, seconds } from "catnap-esp32/assembly";
import { Machine, Setting, Timer } from "catnap-esp32/assembly";

const enum Animation {
  None,
  /** Blue, fading out. */
  Start,
  /** Amber, a step dimmer for each of the last five seconds. */
  Countdown,
  /** Green. */
  Finished,
  /** Three red flashes. */
  Warning,
}

export const countdown = Setting.timeout("countdown", seconds(5));

const light = Pixel.named("light");
const nextFrame = Timer.create();

let playing = Animation.None;
let frame = 0;

Machine.onEvent(advance);

export function showStart(): void {
  play(Animation.Start);
}

export function showCountdown(): void {
  play(Animation.Countdown);
}

export function showGreen(): void {
  play(Animation.Finished);
}

export function flashRed(): void {
  play(Animation.Warning);
}

export function darken(): void {
  play(Animation.None);
}

function play(animation: Animation): void {
  playing = animation;
  frame = 0;
  nextFrame.stop();
  draw();
}

function advance(event: Event): void {
  if (!event.from(nextFrame)) return;
  frame++;
  draw();
}

function draw(): void {
  if (playing == Animation.Start) {
    light.set(rgb(0, 0, 64 - 16 * frame));
    if (frame < 4) nextFrame.start(milliseconds(200));
  } else if (playing == Animation.Countdown) {
    const secondsLeft = (countdown.value + 999) / 1000 - frame;
    if (secondsLeft < 1) return;
    log("countdown {}", secondsLeft);
    light.set(rgb(16, 6, 0) * min(secondsLeft, 5));
    nextFrame.start(seconds(1));
  } else if (playing == Animation.Warning) {
    light.set(frame % 2 == 0 ? rgb(64, 0, 0) : 0);
    if (frame < 5) nextFrame.start(milliseconds(250));
  } else if (playing == Animation.Finished) light.set(rgb(0, 64, 0));
  else light.off();
}
