// The dongle that keyboards and sensors talk to. It lives on USB power and always listens.
import { Event, Radio, RadioMode, State } from "catnap-esp32/assembly";

const LISTENING = State.named("LISTENING");
const channel = Radio.channelSetting();

export function start(): void {
  LISTENING.enter();
  Radio.set(RadioMode.Listening, channel.value);
}

export function onEvent(event: Event): void {
  if (event.from(channel)) start();
}
