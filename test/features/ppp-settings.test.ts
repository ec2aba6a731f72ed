import { describe, expect, test } from "vitest";
import { SavedState } from "../../src/app/state/saved-state.ts";
import { dialling, findingsOf, line } from "../support/ppp.ts";
import { rig } from "../support/rig.ts";

const CHAP = "1.3.6.1.2.1.10.23.2.1.2";
/** The Quality-Protocol option of RFC 1989, section 2.5, with a period of 100. */
const REPORTS = Buffer.from("0408c02500000064", "hex");

test.each([
  [{ Status: "enabled" }, [REPORTS], []],
  [{ Status: "enabled" }, [], ["qualityReports: any period / none"]],
  [{ Period: 100 }, [REPORTS], []],
  [{ Period: 0, Status: "enabled" }, [REPORTS], ["qualityReports: period 0 / period 100"]],
  [{ Status: "disabled" }, [REPORTS], ["qualityReports: none / period 100"]],
  [{ Period: 100, Status: "disabled" }, [], []],
])("pppLqrConfig %j holds a link only to what was set (case %#)", async (settings, options, findings) => {
  const probe = await rig();
  probe.feed(dialling(line(1), { options }));
  await probe.setRow("pppLqrConfig", 10000, settings);
  expect(findingsOf(probe)).toEqual(findings);
});

test.each([
  ["pppLinkConfigInitialMRU.10000", 1492],
  ["pppLinkConfigMagicNumber.10000", "true"],
  ["pppLinkConfigFcsSize.10000", 32],
  ["pppLinkConfigReceiveACCMap.10000", [0, 0, 0, 0]],
  ["pppLinkConfigTransmitACCMap.10000", [0, 0, 0, 0]],
  ["pppLqrConfigPeriod.10000", 100],
  ["pppLqrConfigStatus.10000", "enabled"],
  ["pppSecurityConfigProtocol.10000.1", CHAP],
  ["pppSecurityConfigStatus.10000.1", "valid"],
  ["pppSecuritySecretsIdentity.10000.1", "alice"],
])("%s alone brings no other default to bear on a link that differs from the defaults", async (name, value) => {
  const probe = await rig();
  // An empty ACC map (RFC 1662), and a 32-bit FCS (RFC 1570).
  const options = [REPORTS, Buffer.from("020600000000", "hex"), Buffer.from("090304", "hex")];
  probe.feed(dialling(line(1), { options }));
  expect(await probe.set({ [name]: value })).toBe("NoError");
  expect(findingsOf(probe)).toEqual([]);
});

describe("pppSecurityConfigLink and pppSecurityConfigPreference", () => {
  test("take the values of the index, which are not saved as settings", async () => {
    const state = new SavedState(() => {});
    const { setRow, get } = await rig({ state });
    await setRow("pppSecurityConfig", "0.7", { Link: 0, Preference: 7, Protocol: CHAP, Status: "valid" });
    await setRow("pppSecurityConfig", "0.7", { Preference: 7 });
    const columns = ["Link", "Preference", "Status"];
    expect(await Promise.all(columns.map((column) => get(`pppSecurityConfig${column}.0.7`)))).toEqual([0, 7, 2]);
    expect(state.combine(new Map(), new Map()).get("pppSecurityConfigTable.0.7").setting).toEqual({
      active: true,
      columns: { pppSecurityConfigProtocol: CHAP },
    });
  });

  test.each(["Link", "Preference"])("refuse another %s, and make no row then", async (column) => {
    const { set, walk } = await rig();
    expect(await set({ "pppSecurityConfigProtocol.0.7": CHAP, [`pppSecurityConfig${column}.0.7`]: 1 })).toBe(
      "WrongValue at 2",
    );
    expect(await walk("pppSecurityConfigStatus")).toEqual({});
  });
});
