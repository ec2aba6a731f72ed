export default async function fill({ setRow }) {
  await setRow("rmonProbeEvidence", 1, { Status: "createAndGo" });
}
