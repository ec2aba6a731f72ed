// Random config files, SETs, removals by the probe and restarts, against a model of which rows must exist.
import fc from "fast-check";
import { expect, test } from "vitest";
import { restarts } from "../support/restarts.ts";

const ENTRY_STATUS = { create: "valid", pause: "underCreation", resume: "valid", destroy: "invalid" };
const ROW_STATUS = { create: "createAndGo", pause: "notInService", resume: "active", destroy: "destroy" };

/** The alarms watch a column of a volatile row, which the test can take away. */
const WATCHED = "snmpNotifyType.122";
const makeWatched = ({ setRow }) => setRow("snmpNotify", 122, { RowStatus: "createAndGo", StorageType: "volatile" });

const alarmRow = (table, index, others = {}) => ({
  table,
  index,
  words: table === "alarm" ? ENTRY_STATUS : ROW_STATUS,
  declare: (owner) => ({ index, owner, variable: WATCHED, interval: 1, sampleType: "absoluteValue" }),
  columns: { [`${table}Variable`]: WATCHED, [`${table}Interval`]: 1, [`${table}SampleType`]: "absoluteValue" },
  ...others,
});

/** A row's label is a text column, which tells whose version of it is there. */
const ROWS = [
  {
    table: "etherStats",
    index: 1,
    defaultLabel: "monitor",
    words: ENTRY_STATUS,
    declare: (owner) => ({ index: 1, owner, dataSource: "source1" }),
    columns: { etherStatsDataSource: "ifIndex.1" },
  },
  alarmRow("alarm", 1),
  alarmRow("hcAlarm", 1, { storage: "hcAlarmStorageType" }),
  {
    table: "cdtTemplate",
    index: "1.97",
    words: ROW_STATUS,
    label: "cdtCommonDescr",
    storage: "cdtTemplateStorage",
    startsVolatile: true,
    declare: (commonDescr) => ({ name: "a", type: "ppp", commonDescr }),
    columns: { cdtTemplateType: "ppp" },
  },
].map((row) => ({ label: `${row.table}Owner`, key: `${row.table}Table.${row.index}`, ...row }));

/** One row. `saved` is a row, "removed" by a manager, or undefined if the config file and the defaults decide. */
class Model {
  configured;
  saved;
  live;
  /** Removed by the probe, and due back at the next start. */
  isSuspended = false;
  /** What `saved` was when the probe removed a row that is due back. Removing a later row at its index restores it. */
  dueBack;

  constructor(row) {
    this.row = row;
  }

  fresh(label) {
    return label && { label, active: true, volatile: this.row.startsVolatile ?? false };
  }

  get declared() {
    return this.fresh(this.configured ?? this.row.defaultLabel);
  }

  get isHidden() {
    return this.declared !== undefined && !this.live?.active;
  }

  restart(configured) {
    if (configured !== this.configured) this.saved = undefined;
    this.configured = configured;
    this.live = this.saved === "removed" ? undefined : (this.saved ?? this.declared);
    this.isSuspended = false;
    this.dueBack = undefined;
  }

  set(row) {
    if (!row && !this.live && !this.isSuspended) return;
    if (!row && !this.live) {
      this.isSuspended = false;
      this.dueBack = undefined;
    }
    this.live = row;
    if (this.dueBack && (!row || row.volatile)) this.saved = this.dueBack.saved;
    else if (!row) this.saved = "removed";
    else if (!row.volatile) this.saved = row;
    else if (this.saved !== "removed") this.saved = undefined;
  }

  /** These two say whether the probe removes the row. */
  reclaim() {
    if (!this.live || this.live.active) return false;
    if (this.declared) this.dueBack ??= { saved: undefined };
    this.live = undefined;
    this.saved = this.dueBack?.saved;
    return true;
  }

  vanish() {
    if (this.row.table !== "alarm" || !this.live?.active) return false;
    this.live = undefined;
    this.isSuspended = true;
    this.dueBack = { saved: this.saved };
    return true;
  }
}

/** The columns of a manager's request and the row that it leaves, if the request makes sense now. */
function requestFor(model, action, label) {
  const { row, live } = model;
  const status = { [`${row.table}Status`]: row.words[action] };
  if (action === "destroy") return [status, undefined];
  if (!live)
    return [{ ...row.columns, [row.label]: label, [`${row.table}Status`]: row.words.create }, model.fresh(label)];
  if (action === "pause" || action === "resume") return [status, { ...live, active: action === "resume" }];
  if (action === "edit" || !row.storage) return [{ [row.label]: label }, { ...live, label }];
  return [{ [row.storage]: live.volatile ? "nonVolatile" : "volatile" }, { ...live, volatile: !live.volatile }];
}

const configs = fc.tuple(...ROWS.map(() => fc.constantFrom(undefined, "first", "second")));
const request = fc.record({
  action: fc.constantFrom("edit", "pause", "resume", "destroy", "storage"),
  place: fc.nat(ROWS.length - 1),
});
const step = fc.oneof(
  { weight: 10, arbitrary: request },
  { weight: 4, arbitrary: fc.record({ action: fc.constantFrom("reclaim", "vanish") }) },
  { weight: 2, arbitrary: fc.record({ action: fc.constant("restart"), config: fc.option(configs, { freq: 2 }) }) },
);

function configOf(labels) {
  const given = ROWS.flatMap((row, place) => (labels[place] ? [[row.table, [row.declare(labels[place])]]] : []));
  return { rows: Object.fromEntries(given) };
}

const keysIn = (warnings, pattern) => warnings.flatMap((line) => pattern.exec(line)?.[1] ?? []).sort();
const keysOf = (models) => models.map(({ row }) => row.key).sort();

async function run(firstConfig, steps) {
  const start = restarts({}, { collect: ["stats"] });
  const models = ROWS.map((row) => new Model(row));
  let labels = firstConfig;
  let probe: unknown;
  for (const [number, { action, place, config }] of [
    { action: "restart" },
    ...steps,
    { action: "restart" },
  ].entries()) {
    if (action === "restart") {
      labels = config ?? labels;
      probe = await start(configOf(labels));
      await makeWatched(probe);
      for (const [at, model] of models.entries()) model.restart(labels[at]);
      const hidden = models.filter((model) => model.isHidden);
      expect(keysIn(probe.warnings, /^saved state hides the \w+ (\S+):/)).toEqual(keysOf(hidden));
    } else if (action === "reclaim" || action === "vanish") {
      probe.warnings.length = 0;
      if (action === "reclaim") await probe.reclaim();
      else {
        await probe.pass(1);
        await probe.setRow("snmpNotify", 122, { RowStatus: "destroy" });
        await probe.pass(1);
        await makeWatched(probe);
      }
      expect(keysIn(probe.warnings, /^removed (\S+):/)).toEqual(keysOf(models.filter((model) => model[action]())));
    } else {
      const [columns, outcome] = requestFor(models[place], action, `set ${number}`);
      const varbinds = Object.entries(columns).map(([name, value]) => [`${name}.${ROWS[place].index}`, value]);
      const answer = await probe.set(varbinds);
      // HC-ALARM-MIB fixes every column of an active row.
      const isFixed = ROWS[place].table === "hcAlarm" && models[place].live?.active && !("hcAlarmStatus" in columns);
      if (answer === "NoError") models[place].set(outcome);
      else expect([answer, isFixed]).toEqual(["InconsistentValue at 1", true]);
    }
    for (const { row, live } of models) {
      const [status, label] = await Promise.all(
        [`${row.table}Status`, row.label].map((name) => probe.get(`${name}.${row.index}`)),
      );
      const found = status === "NoSuchInstance" ? undefined : [status === 1, String(label)];
      expect([row.key, found]).toEqual([row.key, live && [live.active, live.label]]);
    }
  }
}

test("only a manager's own removal keeps a default or configured row away after a restart", async () => {
  await fc.assert(fc.asyncProperty(configs, fc.array(step, { minLength: 20, maxLength: 40 }), run), { numRuns: 20 });
});
