// Runs what the README, the first steps and the recipes show. reader.ts says how a page marks its blocks.
import { expect, onTestFinished, test, vi } from "vitest";
import { Subscribers } from "../../src/features/ppp/demo/subscribers.ts";
import { frame, pcap, station } from "../support/captures.ts";
import { officeFrames } from "../support/office-capture.ts";
import { scratchFolder } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";
import { zoneAtNoon } from "../support/time-zone.ts";
import { textOf } from "./pages.ts";
import { follow, notRunIn } from "./reader.ts";

const OFFICE = pcap(officeFrames(3000));
const STORM = pcap(Array(100).fill(frame(station(1), Buffer.alloc(6, 0xff))));

/** The demo's subscribers as they connect, without the FCS. */
function subscribers() {
  const traffic = new Subscribers();
  const frames = [];
  for (let view = traffic.next(0); view; view = traffic.next(0))
    frames.push(Buffer.from(view.buffer, view.byteOffset, view.byteLength - 4));
  return pcap(frames);
}

const RECIPES = textOf("docs/recipes.md")
  .split(/^## /m)
  .slice(1)
  .map((text) => [text.slice(0, text.indexOf("\n")), text]);

/** What a recipe takes its reader to have, if not the office on eth1. */
const SCENES = {
  "A threshold": { traffic: STORM },
  "A subscriber audit": { traffic: subscribers() },
};

test("only these commands are not run", () => {
  expect(["README.md", "docs/first-steps.md", "docs/recipes.md"].map(textOf).flatMap(notRunIn)).toEqual([
    "npm test",
    "sudo apt install",
    "npm ci",
    "sudo npm install",
    "rmon-probe capture 192.0.2.5 -u ops --port 53 |",
    "./lnms",
  ]);
});

describeWith(
  ["namespaces", "snmp", "snmptrapd", "sfacctd", "checkSnmp", "tcpdump", "tcpreplay"],
  "the commands of",
  () => {
    test("the README end with a probe on eth1, at the addresses that it gives", async () => {
      const run = await follow(textOf("README.md"), { traffic: OFFICE });
      expect(await run("rmon-probe show 127.0.0.1:1161 ifXTable --columns Name")).toContain("eth1");
      const page = "fetch('http://127.0.0.1:8161/').then((answer) => answer.text()).then(console.log)";
      expect(await run(`node -e "${page}"`)).toMatch(/<title>.*rmon-probe/);
    });

    test("the first steps print what the page shows", async () => {
      await follow(textOf("docs/first-steps.md"), { traffic: OFFICE });
    });

    test("the five questions print what the page shows", async () => {
      // Other tests' demos must not match the page's patterns.
      const temporary = scratchFolder();
      vi.stubEnv("TMPDIR", temporary).stubEnv("TZ", zoneAtNoon());
      onTestFinished(() => void vi.unstubAllEnvs());
      await follow(textOf("docs/five-questions.md").replaceAll("/tmp/", `${temporary}/`), {});
    });

    test.each(RECIPES)("the recipe %s print what it shows", async (title, text) => {
      const run = await follow(text, SCENES[title] ?? { traffic: OFFICE });
      for (const [, name, oid] of text.matchAll(/^\| `(\S+)` \| ([\d.]+) \|$/gm))
        expect(await run(`snmptranslate -M mibs -m ALL -On -IR ${name}`)).toBe(`.${oid}\n`);
    });
  },
);
