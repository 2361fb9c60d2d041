/** ESP-NOW (components/esp_wifi/include/esp_now.h, docs/en/api-reference/network/esp_now.rst). */
import { acknowledgementUs, Air, type Frame, type Station } from "../air.js";
import { copyState } from "../stateful.js";
import type { Core } from "./core.js";
import { type Context, Priority, type Cpu } from "./cpu.js";
import { formatMac, macBytes, macOf } from "./identity.js";
import { guarded, type Peripheral, reject } from "./peripheral.js";
import { LONGEST_WINDOW_MS, type Receiver } from "./receiver.js";
import type { Wifi } from "./wifi.js";

enum EspNowError {
  NotInit = 0x3065,
  Argument = 0x3066,
  NoMemory = 0x3067,
  Full = 0x3068,
  NotFound = 0x3069,
  Internal = 0x306a,
  Exists = 0x306b,
  Interface = 0x306c,
  Channel = 0x306d,
}

/** ESP_NOW_MAX_DATA_LEN_V2 and ESP_NOW_MAX_TOTAL_PEER_NUM. */
const MAX_BYTES = 1470;
const MAX_PEERS = 20;
/** CONFIG_ESP_WIFI_ESPNOW_MAX_ENCRYPT_NUM. */
const MAX_ENCRYPTED_PEERS = 7;
/** CONFIG_ESP_WIFI_DYNAMIC_TX_BUFFER_NUM, and _RX_. */
const BUFFERS = 32;
const KEY_BYTES = 16;
const MAX_CHANNEL = 14;
/** wifi_phy_mode_t and wifi_phy_rate_t. */
const MODE_11G = 2;
const RATE_6M = 0x0b;

interface Peer {
  /** "" when frames go in the clear. */
  key: string;
  channel: number;
  isStation: boolean;
  mbps: Frame["mbps"];
}

/** `acknowledged` is set only for a frame that this chip sent. */
type Callback = { frame: Frame; acknowledged?: boolean };

/** Two radios understand each other when both keys match (esp_now.rst, "Security"). */
export function pairKey(primary: Uint8Array, local: Uint8Array): string {
  return `${primary.join()}/${local.join()}`;
}

/** Peers, callbacks and the primary key all go with esp_now_deinit(). */
const INITIAL = {
  initialised: false,
  /** C function pointers. */
  onReceived: 0,
  onSent: 0,
  primaryKey: new Uint8Array(KEY_BYTES) as Uint8Array,
  peers: new Map<string, Peer>(),
  callbacks: [] as Callback[],
};

export class EspNow implements Peripheral, Station {
  state = copyState(INITIAL);
  readonly mac: string;
  private readonly air: Air;
  private readonly task: Context;

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    private readonly wifi: Wifi,
    private readonly receiver: Receiver,
  ) {
    this.mac = macOf(core);
    this.air = core.world.shared(Air);
    this.air.join(this);
    this.task = cpu.context(Priority.wifi, () => this.callBack());
  }

  readonly imports = {
    /** esp_now.rst, "Initialization and Deinitialization", only recommends this order. */
    esp_now_init: (): void => {
      if (!this.wifi.started) reject(EspNowError.Internal, "Wi-Fi is not started");
      this.state.initialised = true;
    },
    esp_now_deinit: (): void => {
      this.halt();
      this.receiver.change({ sending: 0, windowMs: LONGEST_WINDOW_MS });
    },
    esp_now_is_peer_exist: (mac: number): number => Number(this.state.peers.has(this.macAt(mac))),
    ...guarded(() => this.checkInitialised(), {
      esp_now_register_recv_cb: (callback: number) => void (this.state.onReceived = callback),
      esp_now_register_send_cb: (callback: number) => void (this.state.onSent = callback),
      esp_now_set_pmk: (key: number) => void (this.state.primaryKey = this.read(key, KEY_BYTES)),
      esp_now_set_wake_window: (windowMs: number) => this.receiver.change({ windowMs }),
      esp_now_add_peer: (info: number) => this.addPeer(info),
      esp_now_del_peer: (mac: number) => void this.state.peers.delete(this.knownMacAt(mac)),
      esp_now_set_peer_rate_config: (mac: number, config: number) => this.setRate(mac, config),
      esp_now_send: (mac: number, data: number, size: number) => this.send(mac, data, size),
    }),
  };

  canReceive(frame: Frame): boolean {
    if (!this.receiver.listening || frame.channel !== this.wifi.state.channel) return false;
    this.receiver.acknowledge(acknowledgementUs(frame));
    return true;
  }

  /** A frame in the clear is delivered whoever sent it (esp_now.rst, "Add Paired Device"). */
  receive(frame: Frame): void {
    const { initialised, peers, callbacks } = this.state;
    const readable = frame.key === "" || frame.key === peers.get(frame.from)?.key;
    if (initialised && readable && callbacks.length < BUFFERS) this.post({ frame });
  }

  sent(frame: Frame, acknowledged: boolean, transmitUs: number): void {
    this.receiver.transmitted(transmitUs);
    this.receiver.change({ sending: this.receiver.demand.sending - 1 });
    this.post({ frame, acknowledged });
  }

  halt(): void {
    this.state = copyState(INITIAL);
    this.air.abandon(this.mac);
  }

  private read(address: number, size: number): Uint8Array {
    return this.core.firmware.read(address, size);
  }

  private macAt(address: number): string {
    return formatMac(this.read(address, 6));
  }

  private knownMacAt(address: number): string {
    const mac = this.macAt(address);
    return this.state.peers.has(mac) ? mac : reject(EspNowError.NotFound, `${mac} is no peer`);
  }

  private checkInitialised(): void {
    if (!this.state.initialised) reject(EspNowError.NotInit, "no esp_now_init");
  }

  /** esp_now.rst, "Add Paired Device" and "Security". The offsets are esp_now_peer_info_t's. */
  private addPeer(info: number): void {
    const { core, state } = this;
    const mac = this.macAt(info);
    const encrypt = core.firmware.bytes[info + 28] !== 0;
    const encrypted = [...state.peers.values()].filter(({ key }) => key !== "").length;
    if (state.peers.has(mac)) reject(EspNowError.Exists, `${mac} is a peer already`);
    if (state.peers.size === MAX_PEERS || (encrypt && encrypted === MAX_ENCRYPTED_PEERS)) {
      reject(EspNowError.Full, "too many peers");
    }
    if (encrypt && (core.firmware.bytes[info] & 1) !== 0) {
      reject(EspNowError.Argument, "a group address cannot be encrypted");
    }
    const channel = core.firmware.bytes[info + 22];
    if (channel > MAX_CHANNEL) reject(EspNowError.Argument, `channel ${channel}`);
    state.peers.set(mac, {
      key: encrypt ? pairKey(state.primaryKey, this.read(info + 6, KEY_BYTES)) : "",
      channel,
      isStation: core.firmware.u32(info + 24) === 0,
      mbps: 1,
    });
  }

  /** esp_now.rst, "Config ESP-NOW Rate". */
  private setRate(mac: number, config: number): void {
    const peer = this.state.peers.get(this.macAt(mac));
    const [mode, rate] = this.core.firmware.fields(config, 2);
    if (peer === undefined) reject(EspNowError.Argument, "add the peer first");
    if (mode !== MODE_11G || rate !== RATE_6M) {
      reject(EspNowError.Argument, "only 802.11g at 6 Mbit/s is modelled");
    }
    peer.mbps = 6;
  }

  /** The errors that esp_now.h lists. The call takes the driver's lock, so no interrupt may make it. */
  private send(mac: number, data: number, size: number): number | void {
    const { receiver } = this;
    const { channel } = this.wifi.state;
    const to = this.knownMacAt(mac);
    const peer = this.state.peers.get(to) as Peer;
    if (this.cpu.inInterrupt) reject(EspNowError.Internal, "called from an interrupt");
    if (size < 1 || size > MAX_BYTES) reject(EspNowError.Argument, `${size} bytes`);
    if (!this.wifi.started || !peer.isStation) reject(EspNowError.Interface, "it is not up");
    if (peer.channel !== 0 && peer.channel !== channel) {
      reject(EspNowError.Channel, `the peer is on channel ${peer.channel}, not ${channel}`);
    }
    // This is not a violation: the caller should wait and try again.
    if (receiver.demand.sending === BUFFERS) return EspNowError.NoMemory;

    receiver.change({ sending: receiver.demand.sending + 1 });
    const { key, mbps } = peer;
    const bytes = this.read(data, size);
    // Nobody listens on channel 0.
    const heardOn = receiver.hasAntenna ? channel : 0;
    this.air.send({ from: this.mac, to, channel: heardOn, key, mbps, bytes }, receiver.warmUpUs);
  }

  private post(callback: Callback): void {
    this.state.callbacks.push(callback);
    this.task.raise();
  }

  /** Both callbacks run in the Wi-Fi task, and their arguments last for the call only (esp_now.h). */
  private callBack(): void {
    const { onReceived, onSent, callbacks } = this.state;
    const { firmware } = this.core;
    const callback = callbacks.shift();
    if (callbacks.length > 0) this.task.raise();
    if (callback === undefined) return;
    const { frame, acknowledged } = callback;
    const ours = acknowledged !== undefined;
    firmware.withStack(20 + frame.bytes.length, (info) => {
      // The two structs name the addresses in opposite orders.
      const [first, second, data] = [info + 8, info + 14, info + 20];
      firmware.setU32(info, first);
      firmware.setU32(info + 4, second);
      firmware.bytes.set(macBytes(ours ? frame.to : frame.from), first);
      firmware.bytes.set(macBytes(ours ? frame.from : frame.to), second);
      firmware.bytes.set(frame.bytes, data);
      if (ours && onSent !== 0) firmware.function(onSent)(info, acknowledged ? 0 : 1);
      if (!ours && onReceived !== 0) firmware.function(onReceived)(info, data, frame.bytes.length);
    });
  }
}
