import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readManifest } from "../../../src/features/archive/store/manifest.ts";
import { DAY_US } from "../../../src/features/archive/store/tables.ts";
import { flow, MIDNIGHT_US, writeArchive } from "../../support/archive.ts";
import { scratchFile, scratchFolder } from "../../support/scratch.ts";
import { webRig } from "../../support/web.ts";

const OBJECTS = ["State", "WrittenRecords", "LostRecords", "Failures", "DamagedFiles", "Size", "SizeLimit"];
const [OFF, WORKING, FAILING] = [1, 2, 3];

async function serve(options) {
  const probe = await webRig({ options });
  await probe.features.start();
  const objects = async () => {
    const values = {};
    for (const name of OBJECTS) values[name] = Number(await probe.get(`rmonProbeArchive${name}.0`));
    return values;
  };
  return { ...probe, objects };
}

test("the MIB says when there is no archive, and when it cannot be opened", async () => {
  expect(Object.values(await (await serve({})).objects())).toEqual([OFF, 0, 0, 0, 0, 0, 0]);
  const archive = join(scratchFile("{", "manifest.json"), "..");
  expect(await (await serve({ archive })).objects()).toMatchObject({ State: FAILING, Failures: 1 });
});

test("the MIB has the archive's size in KiB, and counts a missing file and its records", async () => {
  const flows = [flow(MIDNIGHT_US), flow(MIDNIGHT_US + 1), flow(MIDNIGHT_US + DAY_US)];
  const archive = await writeArchive(scratchFolder(), { flows });
  const [gone, kept] = (await readManifest(archive)).files.map(({ path }) => join(archive, path));
  rmSync(gone);
  const { api, objects } = await serve({ archive, archiveSize: 16 });
  await api("archive/records");
  await expect.poll(objects, { timeout: 40_000 }).toEqual({
    State: WORKING,
    WrittenRecords: 0,
    LostRecords: 2,
    Failures: 0,
    DamagedFiles: 1,
    Size: Math.ceil(statSync(kept).size / 1024),
    SizeLimit: 16 * 1024,
  });
});
