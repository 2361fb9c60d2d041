import { Command } from "commander";

export const command = new Command("keygen")
  .description("make the owner's P-256 key pair, which signs what a device accepts")
  .option("-o, --output <file>", "where the private half goes (default: .catnap/owner.pem)")
  .action(async (options: { output?: string }) => {
    const { createOwnerKey, ownerKeyPath, publicKeyPath } = await import("../link/keys.js");
    const { fingerprint } = await import("../link/protocol.js");
    const { path, publicKey } = createOwnerKey(options.output ?? ownerKeyPath());
    console.log(`Made key ${fingerprint(publicKey)}.`);
    console.log(`  ${path}  signs. Keep it secret, and keep a copy.`);
    console.log(`  ${publicKeyPath(path)}  goes into the firmware when that is next built.`);
  });
