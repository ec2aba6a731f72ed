/** A time zone in which it is now between 12:00 and 13:00, so that "three last night" is over. Etc/GMT+1 is west of UTC. */
export function zoneAtNoon() {
  const hoursWest = new Date().getUTCHours() - 12;
  return `Etc/GMT${hoursWest < 0 ? "" : "+"}${hoursWest}`;
}
