// Preloaded into a probe's threads. The time of day is ahead by as many milliseconds as the file $DATE_SHIFT says.
const { readFileSync } = require("node:fs");

const RealDate = Date;
const now = () => RealDate.now() + Number(readFileSync(process.env.DATE_SHIFT, "utf8"));

globalThis.Date = class extends RealDate {
  constructor(...given) {
    super(...(given.length > 0 ? given : [now()]));
  }

  static now = now;
};
