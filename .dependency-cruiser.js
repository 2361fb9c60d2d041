// The direction of imports, which `npm run lint` checks. tests/layers has the same for the C.

/** The files and folders of tools/, from low to high. Each may import only those before it. */
// prettier-ignore
const LAYERS = [
  "errors", "root", "text", "bundle", "chips", "abi", "board", "image", "diagram", "build",
  "firmware", "sim", "link", "scenario", "embed", "report", "check", "play", "spec", "project",
  "keyboard", "extensions", "index", "cli",
];

const inTools = (names) => `^tools/(${names.join("|")})(/|\\.ts$)`;

const RULES = [
  { name: "no-circle-of-files", from: {}, to: { circular: true } },
  {
    name: "no-circle-of-folders",
    scope: "folder",
    from: { path: "^tools/" },
    to: { circular: true },
  },
  ...LAYERS.slice(0, -1).map((layer, i) => ({
    name: `${layer}-imports-only-lower-layers`,
    from: { path: inTools([layer]) },
    to: { path: inTools(LAYERS.slice(i + 1)) },
  })),
  { name: "every-file-has-a-layer", from: {}, to: { path: "^tools/", pathNot: inTools(LAYERS) } },
  {
    name: "tools-import-nothing-that-is-not-shipped",
    from: { path: "^tools/" },
    to: { path: "^(scripts|tests|bench)/" },
  },
  {
    name: "only-extensions-import-a-device",
    from: { path: "^tools/", pathNot: inTools(["keyboard", "extensions"]) },
    to: { path: inTools(["keyboard"]) },
  },
  {
    name: "sdk-imports-no-policy",
    from: { path: "^assembly/", pathNot: "^assembly/policies/" },
    to: { path: "^assembly/policies/" },
  },
  // An import that is not followed would escape the other rules.
  { name: "imports-resolve", from: {}, to: { path: "^\\.", couldNotResolve: true } },
];

export default {
  forbidden: RULES.map((rule) => ({ ...rule, severity: "error" })),
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    exclude: "node_modules",
  },
};
