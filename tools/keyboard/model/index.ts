/** The keyboard's parts of a simulation, and how its steps work them. */
import type { Attachment, Rig } from "../../scenario/extension.js";
import { Keyboard } from "./keyboard.js";
import { ModelledTower } from "./tower.js";
import { Typist } from "./typist.js";

export function attach(rig: Rig): Attachment {
  const { device, peer } = rig;
  const keyboard = new Keyboard(device);
  const tower = new ModelledTower(device, peer);
  const typist = device.world.add(new Typist(rig));
  return {
    isBusy: () => keyboard.isScrolling,
    apply(action) {
      switch (action.kind) {
        case "type":
          return typist.type(action.forUs);
        case "scroll":
          return keyboard.scroll(action.detents);
        case "mouse":
          return keyboard.setStick(action.x, action.y);
        case "tower-layer":
          return tower.setLayer(action.layer);
        case "tower-caps":
          return tower.setCaps(action.on);
        case "tower-drop":
          return peer.drop(action.frames);
        case "tower-reach":
          return tower.setInReach(action.near);
      }
    },
  };
}
