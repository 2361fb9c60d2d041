// What `catnap test` offers a spec, under the module name that this file has.

/** Makes a new device for the two functions at these places in the module's table. */
export declare function install(start: u32, onEvent: u32): void;
/** Makes a new device for the policy of this name or path. "" is the spec's own. */
export declare function loadPolicy(policy: string): void;
/** Does something to the device. */
export declare function act(verb: string, name: string, value: f64): void;
/** Reads a number from it. */
export declare function read(what: string, name: string): f64;
/** Reads a text from it. */
export declare function text(what: string): string;
