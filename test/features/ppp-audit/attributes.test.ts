import { expect, test } from "vitest";
import { dslMib } from "../../../src/features/dsl/dsl-mib.ts";
import { PARTS } from "../../../src/features/dynamic-template/attributes.ts";
import { templateMib } from "../../../src/features/dynamic-template/template-mib.ts";
import { lcpMib } from "../../../src/features/ppp/lcp-mib.ts";
import { attribute as attributeSyntax } from "../../../src/features/ppp/private-mib.ts";
import { securityMib } from "../../../src/features/ppp/security-mib.ts";
import { objectName } from "../../../src/snmp/smi/declaration.ts";
import { LINK_CASES, PVC_CASES, SECURITY_CASES } from "./other-cases.ts";
import { TEMPLATE_CASES } from "./template-cases.ts";
import { bitsOf, byLink, byPvc, byTemplate, dialled, forAllLinks, TEMPLATE, wire } from "./wire.ts";

const caseOf = (module, carrier) => (row) => {
  const [attribute, settings, agrees, differs, facts = {}] = row;
  const { on = carrier, hasOwnDiscovery } = facts;
  const whole = (script) => (on === "pppoe" && !hasOwnDiscovery ? dialled(script) : script);
  const setsFor = (numbers) => (module === byTemplate ? byTemplate(settings, facts.type) : module(settings, numbers));
  const title = `${attribute}, by ${Object.keys(settings)
    .map((name) => name.split(".")[0])
    .join(" and ")}`;
  return { ...facts, title, attribute, module, on, setsFor, agrees: whole(agrees), differs: whole(differs) };
};

const CASES = [
  ...TEMPLATE_CASES.map(caseOf(byTemplate, "pppoe")),
  ...LINK_CASES.map(caseOf(byLink, "pppoe")),
  ...SECURITY_CASES.map(caseOf(forAllLinks, "pppoe")),
  ...PVC_CASES.map(caseOf(byPvc, "circuit")),
];
const ON_CELLS = CASES.filter(({ isAboutData }) => isAboutData).flatMap((each) =>
  ["circuit", "llc", "bridged"].map((on) => {
    const carried = (script) => script.filter((step) => on === "bridged" || !step.discovery);
    return {
      ...each,
      title: `${each.title}, on ${on}`,
      on,
      agrees: carried(each.agrees),
      differs: carried(each.differs),
    };
  }),
);

const NOTHING_VALID = Object.fromEntries(
  PARTS.map(({ validKey, types }) => [`cdt${validKey[0].toUpperCase()}${validKey.slice(1)}`, types]),
);

/** Each script gets a line, and the one after that for a neighbour. `onPlayed` is called with each line's number. */
async function played({ module, on, setsFor }, scripts, onPlayed) {
  const probe = await wire(on);
  const numbers = scripts.map((_, i) => 2 * i + 1);
  if (module !== byLink) await probe.intend(setsFor(numbers));
  for (const [i, script] of scripts.entries()) {
    await probe.play(script, numbers[i]);
    if (module === byLink) await probe.intend(setsFor(probe.services.ppp.links.values()));
    onPlayed(probe, numbers[i], i);
  }
  return probe;
}

test.each([...CASES, ...ON_CELLS].map((each) => [each.title, each]))("%s", async (_, each) => {
  const { attribute, agrees, differs, isNeverConfirmed, excusedBy, module, type = "ppp" } = each;
  const outcomes = [];
  const probe = await played(each, [agrees, differs], (probe, number) => {
    const statuses = probe.checks(number).flatMap((check) => (check.attribute === attribute ? check.status : []));
    outcomes.push([statuses, probe.findings(number)]);
  });
  expect(outcomes).toEqual([
    [[isNeverConfirmed ? "notSeen" : "confirmed"], []],
    [["broken"], [attribute]],
  ]);
  if (excusedBy) {
    await probe.intend(
      Object.fromEntries(
        Object.entries(excusedBy).map(([name, value]) => [name.includes(".") ? name : `${name}.${TEMPLATE}`, value]),
      ),
    );
    expect(probe.findings(3)).toEqual([]);
  }
  if (module !== byTemplate || each.hasNoValidBit) return;
  const masks = Object.keys(NOTHING_VALID).filter((name) => NOTHING_VALID[name].includes(type));
  await probe.intend(Object.fromEntries(masks.map((name) => [`${name}.${TEMPLATE}`, bitsOf("")])));
  expect([probe.checks(3), probe.findings(3)]).toEqual([[], []]);
});

/** A script as a faulty capture would have it. The pauses stay. */
function faultyCaptures(script, { on }) {
  const keeping = (isKept) => script.filter((step, i) => typeof step === "number" || isKept(step, i));
  const changing = (change) => script.flatMap((step) => (typeof step === "number" ? step : change(step)));
  const sent = [...script.keys()].filter((i) => typeof script[i] !== "number");
  return [
    ...sent.map((lost) => [`from frame ${lost} on`, keeping((_, i) => i >= lost)]),
    ...sent.map((lost) => [`without frame ${lost}`, keeping((_, i) => i !== lost)]),
    ...(on === "pppoe"
      ? [
          ...[true, false].map((isUp) => [
            `only ${isUp ? "up" : "down"}`,
            keeping((step) => step.isFromSubscriber === isUp),
          ]),
          ...[28, 34, 46, 64, 96].map((snap) => [`cut at ${snap}`, changing((step) => ({ ...step, snap }))]),
        ]
      : []),
    ["doubled", changing((step) => [step, step])],
  ];
}

// The links of one case for unique addresses would have the same.
const ALONE = CASES.filter(
  ({ agrees, attribute }) => attribute !== "addressOption" || !agrees.some((step) => step.isNextLine),
);

test.each(ALONE.map((each) => [each.title, each]))("a faulty capture raises no finding: %s", async (_, each) => {
  const captures = faultyCaptures(each.agrees, each);
  const raised = [];
  const scripts = captures.map(([, script]) => script);
  await played(each, scripts, (probe, number, i) =>
    raised.push(...probe.findings(number).map((found) => `${captures[i][0]}: ${found}`)),
  );
  expect(raised).toEqual([]);
});

test("every writable object has a case above, or is stored only", () => {
  const writable = new Map(
    [lcpMib, securityMib, dslMib, templateMib].flatMap(({ groups }) =>
      groups.flatMap((group) =>
        Object.entries(group.columns)
          .filter(([, { access }]) => access === "read-write" || access === "read-create")
          .map(([key, { description }]) => [objectName(group, key), description]),
      ),
    ),
  );
  const names = CASES.flatMap(({ setsFor, excusedBy }) => Object.keys({ ...setsFor([1]), ...excusedBy }));
  const tested = new Set([...names.map((name) => name.split(".")[0]), ...Object.keys(NOTHING_VALID)]);
  const stored = [...writable.keys()].filter((name) => writable.get(name).startsWith("Stored only"));
  // A storage type says whether its row is saved, and is no intent.
  const neither = [...writable.keys()].filter(
    (name) => !tested.has(name) && !stored.includes(name) && !name.endsWith("Storage"),
  );
  expect(writable.size).toBe(180);
  expect([neither, stored.filter((name) => tested.has(name))]).toEqual([[], []]);
  expect(stored.length).toBeLessThanOrEqual(50);
  expect(new Set(CASES.map(({ attribute }) => attribute))).toEqual(new Set(attributeSyntax.smi.match(/\w+(?=\()/g)));
});
