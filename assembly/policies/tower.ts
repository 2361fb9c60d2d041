// The dongle that keyboards and sensors talk to. It lives on USB power and always listens.
import { Radio, RadioMode, State } from "catnap-esp32/assembly";

const LISTENING = State.named("LISTENING");
const channel = Radio.channelSetting();

LISTENING.onEnter(listen).on(channel.changed, listen);

function listen(): void {
  Radio.set(RadioMode.Listening, channel.value);
}
