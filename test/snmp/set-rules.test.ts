import { describe, expect, test } from "vitest";
import { OBJECTS } from "../../src/app/config/object-names.ts";
import { SavedState } from "../../src/app/state/saved-state.ts";
import { EMPTY_STATE } from "../../src/app/state/state-file.ts";
import { ipFrame } from "../support/ip.ts";
import { rig } from "../support/rig.ts";

const hex = (digits) => Buffer.from(digits, "hex");
const arcs = (digits) => [...hex(digits)].join(".");

describe("a SET", () => {
  test("of a DisplayString takes the NVT ASCII of RFC 2579 and nothing else", async () => {
    const { set, get } = await rig();
    for (const digits of ["", "7e7f", "610d0a62", "610d00", "610a62", "07001b"]) {
      expect(await set({ "sysLocation.0": hex(digits) }), digits).toBe("NoError");
    }
    for (const digits of ["80", "61ff", "c3bc", "610d", "0d61", "0d0d0a"]) {
      expect(await set({ "sysName.0": "x", "sysLocation.0": hex(digits) }), digits).toBe("WrongValue at 2");
    }
    expect(await get("sysLocation.0")).toEqual(hex("07001b"));
    expect(await set({ "sysLocation.0": Buffer.alloc(256, 0xff) })).toBe("WrongLength at 1");
  });

  test("of an OwnerString takes well-formed UTF-8 and nothing else", async () => {
    const { set } = await rig();
    for (const digits of ["c3bc", "e69db1", "f09f9880"]) {
      expect(await set({ "etherStatsOwner.1": hex(digits) }), digits).toBe("NoError");
    }
    // Latin-1, cut off, too long a form, and a surrogate (RFC 3629, section 3).
    for (const digits of ["fc", "e69d", "c0af", "eda080"]) {
      expect(await set({ "etherStatsOwner.1": hex(digits) }), digits).toBe("WrongValue at 1");
    }
  });

  test("of any object of a text type refuses octets that are no text", async () => {
    const { set } = await rig();
    const types = ["DisplayString", "SnmpAdminString", "OwnerString", "SnmpTagValue", "SnmpTagList"];
    const names = [...OBJECTS]
      .filter(([, { access, syntax }]) => /write|create/.test(access) && types.includes(syntax.convention?.name))
      .map(([name]) => name)
      .filter((name) => !name.startsWith("vacm"));
    expect(names).toEqual(expect.arrayContaining(["ifAlias", "sFlowRcvrOwner", "cdtCommonDescr", "snmpNotifyTag"]));
    for (const name of names) expect(await set({ [`${name}.1`]: hex("ff") }), name).toBe("WrongValue at 1");
  });

  test("leaves a community and a PPP secret as any octets", async () => {
    const { set } = await rig();
    const values = {
      "eventCommunity.1": hex("ff"),
      "eventStatus.1": "valid",
      "pppSecuritySecretsSecret.0.1": hex("ff"),
    };
    expect(await set(values)).toBe("NoError");
  });

  test("cannot make a row whose name is no UTF-8", async () => {
    const { set } = await rig();
    expect(await set({ [`snmpNotifyRowStatus.${arcs("fc")}`]: "createAndGo" })).toBe("NoCreation at 1");
    expect(await set({ [`snmpNotifyRowStatus.${arcs("c3bc")}`]: "createAndGo" })).toBe("NoError");
  });

  test("holds the names of templates and policies to UTF-8", async () => {
    const { set } = await rig();
    expect(await set({ "cdtTemplateStatus.1.252": "createAndWait" })).toBe("NoCreation at 1");
    expect(await set({ "cdtTemplateStatus.1.97": "createAndWait" })).toBe("NoError");
    expect(await set({ "cdtCommonSrvQos.1.97": hex("fc") })).toBe("WrongValue at 1");
  });

  test("cannot send traps to port 0", async () => {
    const { set } = await rig();
    const create = (digits) => set({ "trapDestStatus.1": "createAndWait", "trapDestAddress.1": hex(digits) });
    expect(await create("7f0000010000")).toBe("WrongValue at 2");
    expect(await create("7f000001")).toBe("WrongLength at 2");
    expect(await create("7f0000010100")).toBe("NoError");
  });
});

describe("saved state that a SET could not make", () => {
  const row = (columns) => ({ setting: { active: true, columns } });
  async function reopened(entries) {
    const warnings = [];
    const state = new SavedState(() => {}, undefined, { ...EMPTY_STATE, entries });
    const probe = await rig({ state, warn: (message) => warnings.push(message) });
    expect(warnings).toEqual([]);
    return probe;
  }

  test("opens whole, and its rows can still be changed and removed", async () => {
    const { get, set } = await reopened({
      "sysLocation.0": { setting: { value: "Zürich" } },
      "eventTable.1": row({ eventDescription: { hex: "610d" }, eventOwner: { hex: "fc" } }),
      "snmpNotifyTable.252": row({ snmpNotifyTag: { hex: "fc" } }),
    });
    const names = ["sysLocation.0", "eventDescription.1", "eventOwner.1", "eventStatus.1", "snmpNotifyRowStatus.252"];
    expect(await Promise.all(names.map(get))).toEqual([Buffer.from("Zürich"), hex("610d"), hex("fc"), 1, 1]);
    for (const change of [
      { "eventStatus.1": "underCreation" },
      { "eventStatus.1": "valid" },
      { "snmpNotifyType.252": "inform" },
      { "snmpNotifyRowStatus.252": "destroy" },
    ]) {
      expect(await set(change)).toBe("NoError");
    }
  });

  test("with a trap receiver at port 0 counts its traps as failed, and the event goes on", async () => {
    const { get, setRow, feed, walk } = await reopened({
      "trapDestTable.1": row({ trapDestCommunity: "watch", trapDestAddress: { hex: "7f0000010000" } }),
    });
    await setRow("event", 1, { Type: "logandtrap", Community: "watch", Status: 1 });
    await setRow("channel", 1, { IfIndex: 1, AcceptType: "acceptFailed", DataControl: "on", EventIndex: 1, Status: 1 });
    feed([ipFrame()]);
    await expect.poll(() => get("rmonProbeNotifyFailed.0")).toBe(1);
    expect([await get("trapDestStatus.1"), await walk("logIndex")]).toEqual([1, { 1.1: 1 }]);
  });
});
