// The first message chooses a client command. The others are an agent's replies to it, after which the agent is silent.
import { formatBer, mutateBer, parseBer } from "../../../fuzz/mutate-ber.ts";
import { Failure } from "../../../src/failure.ts";
import { COLLECTIONS } from "../../../src/features/catalogue.ts";
import { rig } from "../../support/rig.ts";
import { COMMANDS, runCommand } from "../support/client-commands.ts";
import { FRAMES } from "../support/frames.ts";
import { ask } from "../support/requests.ts";
import { wait } from "../support/wire.ts";

/** What the probe's own agent answers, while frames come and time passes. */
async function seeds() {
  const inputs = [];
  for (const [number, command] of COMMANDS.entries()) {
    const probe = await rig({ collect: COLLECTIONS, maxRows: 8 });
    const input = [Buffer.of(number)];
    let turn = Promise.resolve();
    await runCommand(command, 60_000, (request, reply) => {
      turn = turn.then(async () => {
        probe.feed(FRAMES);
        await wait(probe, 500);
        input.push(await ask(probe, request));
        reply(input.at(-1));
      });
    });
    inputs.push(input);
  }
  return inputs;
}

/** The request's ID, and in SNMPv3 the message's before it. */
function idsOf(nodes) {
  const fields = nodes?.[0]?.contents;
  const holders = fields?.length === 4 ? [fields[1], fields[3]?.contents?.[2]] : [fields?.[2]];
  return holders.map((holder) => holder?.contents?.[0]).filter((id) => typeof id === "object");
}

/** The client picks its IDs at random, and a reply must have them. */
function answering(request, reply) {
  const nodes = parseBer(reply);
  const [wanted, ids] = [idsOf(parseBer(request)), idsOf(nodes)];
  if (ids.length !== wanted.length) return Buffer.from(reply);
  for (const [place, id] of ids.entries()) id.contents = wanted[place].contents;
  return formatBer(nodes);
}

async function run([choice, ...replies]) {
  await runCommand(COMMANDS[(choice[0] ?? 0) % COMMANDS.length], 1, (request, reply) => {
    if (replies.length > 0) reply(answering(request, replies.shift()));
  }).catch((error) => {
    if (!(error instanceof Failure)) throw error;
  });
}

export default {
  files: /src\/manager\/(?!extcap|capture\/(conditions|filter-plans|patterns|matcher|decoded-frame))/,
  shortRun: 300,
  seeds,
  mutate: mutateBer,
  start: () => ({ run }),
};
