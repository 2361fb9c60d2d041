import { distance } from "fastest-levenshtein";

/** A place in a user's file. Lines count from 1. */
export interface Place {
  file: string;
  line?: number;
}

/** Something is wrong with what the user gave us: one message, no stack trace, exit status 2. */
export class InputError extends Error {
  constructor(
    readonly reason: string,
    readonly place?: Place,
  ) {
    super(place ? `${formatPlace(place)}: ${reason}` : reason);
    this.name = "InputError";
  }
}

/** Throws an InputError. Whoever makes one knows the file, and adds any advice. */
export type Refuse = (reason: string) => never;

/** A message that begins with no place begins with the program's name. */
export function printInputError({ place, message }: InputError): void {
  console.error(place ? message : `catnap: ${message}`);
}

/** Tells of something that does not stop the command. */
export function warn(message: string): void {
  console.error(`catnap: warning: ${message}`);
}

/** The code of a failed system call, such as "ENOENT". */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

export function formatPlace({ file, line }: Place): string {
  return line === undefined ? file : `${file}:${line}`;
}

/** Quotes a user's text for a message: shortened, with control characters escaped. */
export function quote(text: string): string {
  const short = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  return JSON.stringify(short).replace(
    /[\u007f-\u009f]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Says where a file or a name was given, if the error has no line of its own. */
export function blame(error: unknown, place: Place): unknown {
  if (!(error instanceof InputError) || error.place?.line || place.line === undefined) return error;
  return new InputError(error.message, place);
}

/** The valid name that `word` could be a typo of. */
export function nearest(word: string, valid: readonly string[]): string | undefined {
  const typed = word.slice(0, 60).toLowerCase();
  const far = (name: string): number => distance(typed, name.toLowerCase());
  const [best] = valid.toSorted((a, b) => far(a) - far(b));
  return best !== undefined && far(best) <= Math.max(2, typed.length / 3) ? best : undefined;
}

/** The sentence that follows an unknown name: the nearest valid one, or else the choices. */
export function suggest(word: string, valid: readonly string[]): string {
  if (valid.length === 0) return "There is none to choose from.";
  const meant = nearest(word, valid);
  if (meant !== undefined) return `Did you mean "${meant}"?`;
  return `Choose from: ${valid.slice(0, 24).join(", ")}${valid.length > 24 ? ", …" : "."}`;
}
