/** The system packages that the tests and linters need. `npm start` needs none of them. */
import { spawnSync } from "node:child_process";

function output(program: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync(program, args, { encoding: "utf8" });
  return status === 0 ? stdout : undefined;
}

/** Debian's name for each package, and a program of it to look for where there is no dpkg. */
export type Packages = Record<string, string | null>;

export const LINT_PACKAGES: Packages = {
  clang: "clang",
  "clang-format": "clang-format",
  "clang-tidy": "clang-tidy",
  "libmbedtls-dev": null,
};

export const TEST_PACKAGES: Packages = {
  ...LINT_PACKAGES,
  "libclang-rt-dev": null,
  "gcc-xtensa-lx106": "xtensa-lx106-elf-gcc",
  "picolibc-xtensa-lx106-elf": null,
  chromium: "chromium",
  git: "git",
  socat: "socat",
  "sigrok-cli": "sigrok-cli",
};

function isPresent(name: string, program: string | null, debian: boolean): boolean {
  if (name === "chromium" && process.env.CHROMIUM) return true;
  if (program !== null)
    return spawnSync(program, ["--version"], { stdio: "ignore" }).error === undefined;
  return (
    !debian ||
    output("dpkg-query", "--show", "--showformat=${db:Status-Status}", name) === "installed"
  );
}

function aptGet(...args: string[]): boolean {
  const root = process.getuid?.() === 0;
  const sudo = root ? [] : ["sudo", ...(process.stdin.isTTY ? [] : ["-n"])];
  const [program, ...rest] = [
    ...sudo,
    "env",
    "DEBIAN_FRONTEND=noninteractive",
    "apt-get",
    "-qq",
    ...args,
  ];
  return spawnSync(program, rest, { stdio: ["inherit", "ignore", "inherit"] }).status === 0;
}

/** Installs what is missing, or else says what to install and exits. */
export function requirePackages(packages: Packages): void {
  const debian = output("apt-get", "--version") !== undefined;
  const missing = Object.keys(packages).filter((name) => !isPresent(name, packages[name], debian));
  if (missing.length === 0) return;
  const list = missing.join(" ");
  if (debian) {
    console.error(`Installing with apt-get: ${list}`);
    aptGet("update");
    if (aptGet("install", "-y", "--no-install-recommends", ...missing)) return;
    console.error(`That failed. Run this, then try again:\n  sudo apt-get install ${list}`);
  } else {
    console.error(
      `Install your system's equivalents of these Debian packages, then try again:\n  ${list}`,
    );
  }
  process.exit(1);
}
