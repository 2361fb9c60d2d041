/** Settings in a simulated device's NVS, as host-c/catnap/src/store.c lays them out. */
import { decodeImage, type PolicySetting } from "../image/index.js";
import { Nvs } from "../sim/chip/nvs.js";
import type { Device } from "../sim/device.js";

const NAMESPACE = "catnap.v2";
/** Its values have no unit. The first policy that can take one gives it its own. */
const OLD_NAMESPACE = "catnap.v1";
export const SETTING_RECORD_BYTES = 8;

/** Before the first boot. */
export function presetSetting(device: Device, name: string, value: number): void {
  const nvs = device.chip.find(Nvs);
  const { settings } = decodeImage(device.chip.options.policy);
  const unit = settings.find((setting) => setting.name === name)?.unit;
  if (unit === undefined) return nvs.preset(OLD_NAMESPACE, name, value);
  const record = new DataView(new ArrayBuffer(SETTING_RECORD_BYTES));
  record.setUint32(0, unit, true);
  record.setInt32(4, value, true);
  nvs.preset(NAMESPACE, name, new Uint8Array(record.buffer));
}

/** What is stored under this name and unit, whatever its range. */
export function storedSetting(
  device: Device,
  { name, unit }: Pick<PolicySetting, "name" | "unit">,
): number | undefined {
  const { values } = device.chip.find(Nvs).state;
  const blob = values.get(`${NAMESPACE}/${name}`);
  if (!(blob instanceof Uint8Array)) {
    const old = values.get(`${OLD_NAMESPACE}/${name}`);
    return typeof old === "number" ? old : undefined;
  }
  const records = new DataView(blob.buffer, blob.byteOffset, blob.length);
  for (let at = 0; at + SETTING_RECORD_BYTES <= blob.length; at += SETTING_RECORD_BYTES) {
    if (records.getUint32(at, true) === Number(unit)) return records.getInt32(at + 4, true);
  }
  return undefined;
}
