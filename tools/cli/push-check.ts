/** The check that comes before a push: once for each board, however many devices have it. */
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { loadBoard, shippedBoards } from "../board/load.js";
import { runCheck } from "../check/command.js";
import { InputError, quote } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { LinkError } from "../link/client.js";

export class PushCheck {
  private readonly verdicts = new Map<string, Promise<boolean>>();

  constructor(
    private readonly policy: string,
    private readonly image: PolicyImage,
  ) {}

  /** Throws unless the policy passes on this board, which is a shipped one's name or a file. */
  async require(board: string): Promise<void> {
    const verdict = this.verdicts.get(board) ?? this.run(board);
    this.verdicts.set(board, verdict);
    if (await verdict) return;
    const reason = `${this.image.name} failed its check, so nothing was sent`;
    throw new LinkError("refused", `${reason}. --no-check pushes it all the same`);
  }

  /** A device knows only its board's name. The project's own file comes before a shipped one. */
  boardNamed(name: string): string {
    const own = [join(dirname(this.policy), "board.json"), "board.json"].find(
      (file) => existsSync(file) && describes(file, name),
    );
    if (own !== undefined || shippedBoards().includes(name)) return own ?? name;
    const advice = "Name it with --board, or push with --no-check.";
    throw new InputError(`the check needs the file of the board ${quote(name)}. ${advice}`);
  }

  private async run(board: string): Promise<boolean> {
    console.error(`Checking ${this.image.name} first. --no-check skips this.`);
    const { result, text } = await runCheck(this.policy, { board, image: this.image });
    console.error(text);
    return result.passed;
  }
}

function describes(file: string, name: string): boolean {
  try {
    return loadBoard(file).name === name;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return false; // other tools have files of that name too
  }
}
