export default async function fill({ set, setRow }) {
  await set({ "dsmonAggControlLocked.0": "false" });
  await setRow("dsmonAggGroup", "1.46", { Descr: "voice", Status: "createAndGo" });
  await set({ "dsmonAggControlLocked.0": "true" });
}
