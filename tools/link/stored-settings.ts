/** Settings in a simulated device's NVS, as host-c/catnap/src/drivers/store.c lays them out. */
import { Reader, Writer } from "../image/fields.js";
import { decodeImage, type PolicySetting } from "../image/index.js";
import { Nvs } from "../sim/chip/nvs.js";
import type { Device } from "../sim/device.js";

export const SETTINGS_NAMESPACE = "catnap.v2";
/** Values in this namespace have no unit. The first policy that accepts one gives it a unit. */
export const OLD_SETTINGS_NAMESPACE = "catnap.v1";
export const SETTING_RECORD_BYTES = 8;

/** Stores a setting. Call it before the first boot. */
export function presetSetting(device: Device, name: string, value: number): void {
  const nvs = device.chip.find(Nvs);
  const { settings } = decodeImage(device.chip.options.policy);
  const unit = settings.find((setting) => setting.name === name)?.unit;
  if (unit === undefined) return nvs.preset(OLD_SETTINGS_NAMESPACE, name, value);
  const record = new Uint8Array(SETTING_RECORD_BYTES);
  new Writer(record).u32(unit).u32(value);
  nvs.preset(SETTINGS_NAMESPACE, name, record);
}

/** What is stored under this name and unit, whatever its range. */
export function storedSetting(
  device: Device,
  { name, unit }: Pick<PolicySetting, "name" | "unit">,
): number | undefined {
  const { values } = device.chip.find(Nvs).state;
  const blob = values.get(`${SETTINGS_NAMESPACE}/${name}`);
  if (!(blob instanceof Uint8Array)) {
    const old = values.get(`${OLD_SETTINGS_NAMESPACE}/${name}`);
    return typeof old === "number" ? old : undefined;
  }
  for (let at = 0; at + SETTING_RECORD_BYTES <= blob.length; at += SETTING_RECORD_BYTES) {
    const record = new Reader(blob, at);
    if (record.u32() === Number(unit)) return record.i32();
  }
  return undefined;
}
