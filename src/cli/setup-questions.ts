// The questions of `setup`. They go to standard error, and the answers may come from a pipe.
import { createInterface } from "node:readline";
import { SERVICE_CONFIG, SERVICE_STATE } from "../app/config/service-paths.ts";
import { type Choices, optionText, pollers, V3 } from "../app/setup/choices.ts";
import { machineInterfaces, mirrorPort } from "../app/setup/interfaces.ts";
import { serviceFor } from "../app/setup/service.ts";
import { UsageFailure } from "../failure.ts";
import { printable } from "../log.ts";
import { BadValue } from "../text/value-types.ts";

const WHO = `Who may poll?
  v3             whoever has the passwords of a new SNMPv3 user
  192.0.2.0/24   that address or network, with a new SNMPv2c community, which travels in clear text
  none           this machine only
`;

/** An option of `run`, its question, and what an empty answer means. */
const DESTINATIONS = [
  ["archive", "A folder for the archive of flows, or off", "in the state folder"],
  ["record", "A folder for a recording of the latest packets", "none"],
  ["ipfix", "An IPFIX collector, as ADDR:PORT", "none"],
  ["remoteWrite", "A Prometheus remote write URL", "none"],
];

class Dialogue {
  private readonly reader = createInterface({ input: process.stdin, output: process.stderr });
  private readonly lines = this.reader[Symbol.asyncIterator]();
  private isClosed = false;

  constructor() {
    this.reader.once("close", () => {
      this.isClosed = true;
    });
  }

  say(text: string): void {
    process.stderr.write(text);
  }

  /** Asks until `parse` takes the answer. An empty one stands for `usual`. */
  async ask<T>(question: string, usual: string | undefined, parse: (answer: string) => T): Promise<T> {
    for (;;) {
      this.prompt(`${question}${usual === undefined ? "" : ` [${usual}]`}: `);
      const { done, value } = await this.lines.next();
      if (done || !process.stdin.isTTY) this.say("\n");
      if (done) throw new UsageFailure("a question has no answer, so nothing was written (with -i, setup asks none)");
      try {
        return parse(value.trim() || (usual ?? ""));
      } catch (error) {
        if (!(error instanceof BadValue || error instanceof UsageFailure)) throw error;
        this.say(`  ${printable(error.message)}\n`);
      }
    }
  }

  close(): void {
    this.reader.close();
  }

  /** A pipe may have ended while its lines still wait. */
  private prompt(text: string): void {
    if (this.isClosed) {
      this.say(text);
      return;
    }
    this.reader.setPrompt(text);
    this.reader.prompt();
  }
}

function askForPort(dialogue: Dialogue): Promise<string> {
  const found = machineInterfaces().filter(({ isLoopback }) => !isLoopback);
  const lines = found.map(({ name, addresses, isDisabled, hasLink }) => {
    const state = isDisabled ? "down" : !hasLink ? "no link" : addresses.join(", ") || "no address";
    return `  ${printable(name).padEnd(15)}${state}\n`;
  });
  dialogue.say(
    `Which port is the mirror (SPAN) session plugged into? For a tap, give both ports as A,B.\n${lines.join("")}`,
  );
  const bare = found.filter(({ addresses }) => addresses.length === 0);
  return dialogue.ask("Port", bare.length === 1 ? bare[0].name : undefined, mirrorPort.parse);
}

async function askForDestinations(dialogue: Dialogue, given: Choices): Promise<Choices["options"]> {
  const { options, config } = given;
  const all = new Map(options);
  const open = DESTINATIONS.filter(([key]) => !options.has(key));
  const state = config === SERVICE_CONFIG && !options.has("stateDir") ? ` The state folder is ${SERVICE_STATE}.` : "";
  if (open.length > 0) dialogue.say(`\nWhere may data go?${state}\n`);
  for (const [key, question, usual] of open) {
    const parse = (answer: string): string | undefined => {
      if (answer === usual) return undefined;
      // Whoever is asked for a folder may well say yes or no, and does not mean one of that name.
      if (/^(no?|none|off)$/i.test(answer)) return key === "archive" ? "off" : undefined;
      if (/^y(es)?$/i.test(answer)) {
        if (key === "archive") return undefined;
        throw new BadValue("say where, or press Enter for none");
      }
      const text = optionText(key, answer);
      serviceFor({ ...given, options: new Map([[key, [text]]]) });
      return text;
    };
    const text = await dialogue.ask(question, usual, parse);
    if (text !== undefined) all.set(key, [text]);
  }
  return all;
}

/** Asks for what the flags leave open. Throws a UsageFailure if the input ends first. */
export async function askForChoices(given: Choices, hasPollers: boolean): Promise<Choices> {
  const dialogue = new Dialogue();
  try {
    const interfaces = [await askForPort(dialogue)];
    if (!hasPollers) dialogue.say(`\n${WHO}`);
    const who = hasPollers ? given.pollers : await dialogue.ask("Pollers", V3, pollers.parse);
    const options = await askForDestinations(dialogue, given);
    dialogue.say("\n");
    return { ...given, interfaces, pollers: who, options };
  } finally {
    dialogue.close();
  }
}
