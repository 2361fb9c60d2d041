/** The keyboard's parts of a simulation, and how its steps work them. */
import type { Attachment, Rig } from "../../scenario/extension.js";
import { Typist } from "./typist.js";

export function attach(rig: Rig): Attachment {
  const { device, peer } = rig;
  const typist = device.world.add(new Typist(rig));
  return {
    isBusy: () => device.chip.contacts.state.turns.length > 0,
    apply(action) {
      switch (action.kind) {
        case "type":
          return typist.type(action.forUs);
        case "scroll":
          return device.scroll(action.detents);
        case "mouse":
          return device.setStick(action.x, action.y);
        case "tower-layer":
          return peer.setLayer(action.layer);
        case "tower-caps":
          return peer.setCaps(action.on);
        case "tower-drop":
          return peer.drop(action.frames);
        case "tower-reach":
          return peer.setInReach(action.near);
      }
    },
  };
}
