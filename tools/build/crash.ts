/** When the compiler crashes it prints a stack trace and ends the process, and has no option not to. */

const BANNER = "the AssemblyScript compiler has crashed";

let running = 0;
let restore = (): void => undefined;

/** Turns the printing of that report into an error, which comes before the exit. */
function intercept(): void {
  const { error } = console;
  restore = () => void (console.error = error);
  console.error = (...parts: unknown[]): void => {
    const [text] = parts;
    if (typeof text !== "string" || !text.includes(BANNER)) return error(...parts);
    throw new Error(/\w*Error: (.*)/.exec(text)?.[1] ?? "it crashed");
  };
}

export async function survivingCrash<T>(compile: () => Promise<T>): Promise<T> {
  if (running++ === 0) intercept();
  try {
    return await compile();
  } finally {
    if (--running === 0) restore();
  }
}
