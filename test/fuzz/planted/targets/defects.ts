import { parse } from "../parser.ts";

export default {
  files: /parser/,
  shortRun: 5000,
  seeds: () => [[Buffer.from("one message"), Buffer.from("and another")]],
  start: () => ({ run: (messages) => messages.forEach(parse) }),
};
