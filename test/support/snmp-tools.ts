// Debian's net-snmp commands, with the names that mibs/ gives them.
import { execFile } from "node:child_process";
import { installedPath } from "../../src/installation.ts";

export const MIB_OPTIONS = ["-M", installedPath("mibs"), "-m", "ALL"];

export function execute([program, ...options]) {
  return new Promise((resolve) => {
    execFile(program, options, { maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

const parse = (text) => (/^-?\d+$/.test(text) ? Number(text) : text.replace(/^"(.*?) ?"$/, "$1"));

/** net-snmp's name for an algorithm of the config file. */
export function algorithmName(name) {
  return { md5: "MD5", sha1: "SHA", aes128: "AES" }[name] ?? name.toUpperCase().replace(/\d+/, "-$&");
}

function userOptions({ name, auth = "none", authPassword, priv, privPassword }) {
  const level = auth === "none" ? "noAuthNoPriv" : priv ? "authPriv" : "authNoPriv";
  return [
    ...["-v3", "-u", name, "-l", level],
    ...(auth === "none" ? [] : ["-a", algorithmName(auth), "-A", authPassword]),
    ...(priv ? ["-x", algorithmName(priv), "-X", privPassword] : []),
  ];
}

/** `user` is as in the config file, and means SNMPv3. */
export function snmpTools(probe, { version = "2c", community = "private", host = "127.0.0.1", user, extra = [] } = {}) {
  const credentials = user ? userOptions(user) : [`-v${version}`, "-c", community];
  const run = (tool, ...rest) => {
    const options = [...credentials, "-t5", "-r0", ...extra, "-OqsbtU", "--hexOutputLength=0", ...MIB_OPTIONS];
    return execute([...probe.prefix, tool, ...options, `${host}:${probe.port}`, ...rest.map(String)]);
  };
  /** [name, value] pairs, in the order served. */
  const lines = async (tool, ...rest) => {
    const { status, stdout, stderr } = await run(tool, ...rest);
    if (status !== 0) throw new Error(`${tool} failed: ${stderr}`);
    return [...stdout.matchAll(/^(\S+) (.*)$/gm)].map(([, name, value]) => [name, parse(value)]);
  };
  const walkAll = async (root) =>
    (await lines(version === "1" ? "snmpwalk" : "snmpbulkwalk", root)).filter(
      ([, value]) => !/^(No |of MIB)/.test(value),
    );
  return {
    run,
    walkAll,
    get: async (name) => (await lines("snmpget", name))[0][1],
    /** A column, as an object from index to value. */
    walk: async (column) =>
      Object.fromEntries((await walkAll(column)).map(([name, value]) => [name.slice(column.length + 1), value])),
    /** Takes names and values, unchecked by the client, and gives the error status. */
    async set(values) {
      const { status, stderr } = await run(
        "snmpset",
        ...Object.entries(values).flatMap(([name, value]) => [name, "=", value]),
      );
      return status === 0 ? "noError" : (/Reason: \(?(\w+)/.exec(stderr)?.[1] ?? stderr);
    },
  };
}
