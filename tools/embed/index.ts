/** The C file that defines catnap_embedded(): the board's table, the built-in policy and the key. */
import { existsSync, readFileSync } from "node:fs";
import { generateAbi } from "../abi/generate.js";
import type { Board } from "../board/board.js";
import { CHIPS, type ChipName } from "../chips/index.js";
import { encodeBoard } from "../board/encode.js";
import { loadBoard, shippedBoards } from "../board/load.js";
import { loadPolicy } from "../build/index.js";
import { importsOf } from "../build/imports.js";
import { readModule } from "../build/wasm/module.js";
import { blame, InputError, quote } from "../errors.js";
import { type MeasuredImage, measureHeap } from "../firmware/heap.js";
import { checkPolicyFits } from "../scenario/fit.js";
import { fileError } from "../text/read.js";
import { replaceFile } from "../text/write.js";

const FIRST_LINE = "/* Written by `catnap embed`. */";
const BYTES_PER_LINE = 16;

const RADIO_CHECK = `#if !CONFIG_CATNAP_RADIO
#error "the built-in policy uses the radio, and CONFIG_CATNAP_RADIO is off"
#endif
`;

/** An empty `policy` stands for the board's own. */
export interface Choice {
  chip: ChipName;
  board: string;
  policy: string;
}

function chooseBoard({ chip, board: wanted }: Choice): Board {
  const advice = (): string => {
    const names = shippedBoards().filter((name) => loadBoard(name).chip === chip);
    return `Choose one in \`idf.py menuconfig\`, with -DCATNAP_BOARD or with catnap_embed(): a board file, or one of ${names.join(", ")}.`;
  };
  if (wanted === "") throw new InputError(`no board is chosen. ${advice()}`);
  const board = loadBoard(wanted);
  if (board.chip !== chip) {
    throw new InputError(
      `board ${quote(board.name)} has an ${CHIPS[board.chip].title}, but this build is for the ` +
        `${CHIPS[chip].title}. Run \`idf.py set-target ${board.chip}\`, or change boards. ${advice()}`,
    );
  }
  return board;
}

/** Refuses here what the device would refuse at every boot. */
export async function chooseContents(
  choice: Choice,
): Promise<{ board: Board; image: MeasuredImage }> {
  // In a checkout, the shim is compiled next and needs its generated headers.
  generateAbi();
  const board = chooseBoard(choice);
  const image = await loadPolicy(choice.policy || board.policy).catch((error: unknown) => {
    throw choice.policy ? error : blame(error, board.places.policy);
  });
  checkPolicyFits(image, board);
  return { board, image: await measureHeap(image) };
}

function usesRadio({ module }: MeasuredImage): boolean {
  return importsOf(readModule(module)).some(({ name }) => name.startsWith("radio_"));
}

function array(name: string, bytes: Uint8Array): string {
  const lines: string[] = [];
  for (let at = 0; at < bytes.length; at += BYTES_PER_LINE) {
    lines.push(`    ${bytes.subarray(at, at + BYTES_PER_LINE).join(", ")},`);
  }
  return `static _Alignas(4) const uint8_t ${name}[] = {\n${lines.join("\n")}\n};`;
}

/** Only the C compiler sees the firmware's configuration, so the file has it check what must fit. */
export function renderEmbedded(board: Board, image: MeasuredImage, ownerKey: Uint8Array): string {
  return `${FIRST_LINE}
#if __has_include("base/embedded.h")
#include "base/abi.h"
#include "base/embedded.h"
#include "base/stack.h"
${usesRadio(image) ? RADIO_CHECK : ""}#else /* The component is a copy from release 0.1. */
#include "embedded.h"
#include "image.h"
#endif

_Static_assert(CATNAP_STACK_NEEDED(${image.nativeDepth}) <= CONFIG_CATNAP_TASK_STACK,
               "the built-in policy needs a larger CONFIG_CATNAP_TASK_STACK");

_Static_assert(${image.timerCount} <= CATNAP_MAX_TIMERS,
               "the built-in policy has too many timers for this copy of the catnap component. Update it");

#define TEXT(value)     #value
#define TEXT_OF(option) TEXT(option)

_Static_assert(${image.heapBytes} <= CONFIG_CATNAP_HEAP_BUDGET,
               "the built-in policy needs ${image.heapBytes} bytes of heap, and CONFIG_CATNAP_HEAP_BUDGET is "
               TEXT_OF(CONFIG_CATNAP_HEAP_BUDGET) ". Raise it in idf.py menuconfig, or make the policy smaller");

${array("board", encodeBoard(board))}

${array("policy", image.bytes)}

${array("owner_key", ownerKey)}

const catnap_embedded_t *catnap_embedded(void)
{
    static const catnap_embedded_t embedded = {board, sizeof(board), policy, sizeof(policy), owner_key};
    return &embedded;
}
`;
}

/** An untouched file is not compiled again. A file that someone else wrote is never replaced. */
export function writeIfChanged(file: string, text: string): void {
  try {
    const before = existsSync(file) ? readFileSync(file, "utf8") : "";
    if (before === text) return;
    if (before !== "" && !before.startsWith(FIRST_LINE)) {
      throw new InputError("this file was not written by `catnap embed`. Name another.", { file });
    }
    replaceFile(file, text);
  } catch (error) {
    throw fileError(error, file, "write the C file");
  }
}
