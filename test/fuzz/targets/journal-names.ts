// The message is the name of a file in the archive's journal, which says all that is known of the file.
import assert from "node:assert/strict";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { JOURNAL, journalFile, listJournal } from "../../../src/features/archive/store/journal-files.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { mutateWords } from "../support/words.ts";

const FILE = { number: 1, table: "flows", firstUs: 1e15, lastUs: 2e15, rows: 3, octets: 400, digest: "0a1b2c" };

function start() {
  const folder = scratchFolder();
  const journal = join(folder, JOURNAL);
  return {
    async run([message]) {
      const name = message.toString();
      rmSync(journal, { recursive: true, force: true });
      if (!/\/|\0|^\.{0,2}$/.test(name) && Buffer.byteLength(name) < 256) {
        mkdirSync(journal);
        writeFileSync(join(journal, name), "");
      }
      for (const { path } of await listJournal(folder)) {
        assert.match(path, /^journal\/\w[\w.-]+$/, "DuckDB may take a path for a pattern");
      }
    },
  };
}

export default {
  files: /archive\/store\/journal-files/,
  isSingle: true,
  shortRun: 200,
  inputsPerSession: 1000,
  seeds: () => [FILE, { ...FILE, reading: "ff.1" }].map((file) => [Buffer.from(journalFile(file).path.split("/")[1])]),
  mutate: mutateWords,
  start,
};
