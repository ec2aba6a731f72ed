// A shell leaves the ~ of --state-dir=~/state as it is, and no shell sees a config file.
import { homedir } from "node:os";
import { BadValue, nonEmpty, textType } from "./value-types.ts";

export function expandHome(path: string): string {
  return path.replace(/^~(?=\/|$)/, () => homedir());
}

/** A file or a folder. What only a shell could expand is refused, or a folder named ~ops or $HOME would be made. */
export const filePath = textType((text) => {
  const [start] = /^(~[\w.-]+(?=\/)|\$\{?[A-Z_]+\}?(?=\/))/.exec(text) ?? [];
  if (start) throw new BadValue(`give the full path, or one that starts with ~/; ${start} is not expanded here`);
  return expandHome(nonEmpty.parse(text));
});

/** A folder that turns a feature on. Whoever writes `no` for it does not mean a folder of that name. */
export const featureFolder = textType((text) => {
  if (/^(yes|no|on|off|true|false|none)$/i.test(text)) {
    throw new BadValue(`give a folder, or leave the option out; a folder of that name is ./${text}`);
  }
  return filePath.parse(text);
});
