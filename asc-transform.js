// For asconfig.json. asc can load a transform from that file's own folder, but not from one below it.
export { default } from "./dist/build/asc-transform.js";
