import { expect, test } from "vitest";
import { rig } from "../support/rig.ts";

const [ACTIVE, NOT_IN_SERVICE, NOT_READY, GO, WAIT, DESTROY] = [1, 2, 3, 4, 5, 6];
const GONE = "NoSuchInstance";
const [OK, INCONSISTENT] = ["NoError", "InconsistentValue at 1"];
const [STATUS, SOURCE] = ["mediaIndependentStatus.2", "mediaIndependentDataSource.2"];
const SET_UP = {
  [GONE]: { [STATUS]: DESTROY },
  [NOT_READY]: { [STATUS]: WAIT },
  [NOT_IN_SERVICE]: { [STATUS]: WAIT, [SOURCE]: 1 },
  [ACTIVE]: { [STATUS]: GO, [SOURCE]: 1 },
};

// RFC 2579's table: the state, the request, whether it also gives the missing column, the answer, the new state.
test.each([
  [GONE, GO, false, INCONSISTENT, GONE],
  [GONE, GO, true, OK, ACTIVE],
  [GONE, WAIT, false, OK, NOT_READY],
  [GONE, WAIT, true, OK, NOT_IN_SERVICE],
  [GONE, ACTIVE, true, INCONSISTENT, GONE],
  [GONE, NOT_IN_SERVICE, true, INCONSISTENT, GONE],
  [GONE, DESTROY, false, OK, GONE],
  [NOT_READY, GO, true, INCONSISTENT, NOT_READY],
  [NOT_READY, ACTIVE, false, INCONSISTENT, NOT_READY],
  [NOT_READY, ACTIVE, true, OK, ACTIVE],
  [NOT_READY, NOT_IN_SERVICE, false, INCONSISTENT, NOT_READY],
  [NOT_READY, NOT_IN_SERVICE, true, OK, NOT_IN_SERVICE],
  [NOT_READY, NOT_READY, false, "WrongValue at 1", NOT_READY],
  [NOT_IN_SERVICE, WAIT, false, INCONSISTENT, NOT_IN_SERVICE],
  [NOT_IN_SERVICE, ACTIVE, false, OK, ACTIVE],
  [ACTIVE, GO, false, INCONSISTENT, ACTIVE],
  [ACTIVE, ACTIVE, false, OK, ACTIVE],
  [ACTIVE, NOT_IN_SERVICE, false, OK, NOT_IN_SERVICE],
  [ACTIVE, DESTROY, false, OK, GONE],
])("RowStatus %s set to %i (filled: %s) gives %s and leaves %s", async (from, to, isFilled, answer, result) => {
  const { set, get } = await rig();
  await set(SET_UP[from]);
  expect([await set({ [STATUS]: to, ...(isFilled && { [SOURCE]: 1 }) }), await get(STATUS)]).toEqual([answer, result]);
});

test.each([
  ["snmpNotifyRowStatus.97.98", OK],
  ["snmpNotifyRowStatus.97.256", "NoCreation at 1"],
  [`snmpNotifyRowStatus${".97".repeat(33)}`, "NoCreation at 1"],
  ["nlmConfigLogEntryStatus.2.97.98", OK],
  ["nlmConfigLogEntryStatus.3.97.98", "NoCreation at 1"],
  ["nlmConfigLogEntryStatus.1.97.98", "NoCreation at 1"],
  ["snmpNotifyFilterRowStatus.1.97.1.3.4294967295", OK],
])("the index of %s gives %s", async (name, answer) => {
  expect(await (await rig()).set({ [name]: GO })).toBe(answer);
});

test("a manager cannot make a row permanent", async () => {
  expect(await (await rig()).set({ "snmpNotifyStorageType.97": "permanent", "snmpNotifyRowStatus.97": GO })).toBe(
    "WrongValue at 1",
  );
});
