// Debian's Zabbix with its database and its API, all inside a network namespace.
import { chmodSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { succeed } from "../support/package.ts";
import { scratchFolder } from "../support/scratch.ts";

const as = (user) => ["setpriv", `--reuid=${user}`, `--regid=${user}`, "--init-groups"];

const SQL = "/usr/share/zabbix-server-pgsql";

/** Of the initial data, only the accounts and settings. Without the rest, Zabbix discovers no network and polls no host. */
const TABLES = ["role", "role_rule", "users", "usrgrp", "users_groups", "hstgrp", "config", "config_autoreg_tls"];

const FRONTEND = `<?php
$DB = ['TYPE' => 'POSTGRESQL', 'SERVER' => '127.0.0.1', 'PORT' => '0', 'DATABASE' => 'postgres', 'USER' => 'postgres',
  'PASSWORD' => '', 'SCHEMA' => '', 'ENCRYPTION' => false, 'DOUBLE_IEEE754' => true];
`;

const serverConfig = (folder) => `LogType=console
PidFile=${folder}/pid
SocketDir=${folder}
ListenIP=127.0.0.1
DBHost=127.0.0.1
DBName=postgres
DBUser=postgres
CacheUpdateFrequency=2
StartPollers=2
StartPreprocessors=1
StartDBSyncers=1
StartTrappers=1
StartAlerters=1
StartHistoryPollers=1
${["Discoverers", "Pingers", "HTTPPollers", "ProxyPollers", "ODBCPollers"].map((kind) => `Start${kind}=0`).join("\n")}
`;

async function ownFolder(parent, user) {
  const folder = join(parent, user);
  mkdirSync(folder);
  await succeed("chown", user, folder);
  return folder;
}

async function startDatabase({ prefix }, parent) {
  const bin = join("/usr/lib/postgresql", readdirSync("/usr/lib/postgresql").at(-1), "bin");
  const data = await ownFolder(parent, "postgres");
  const inside = [...prefix, ...as("postgres"), "env", "-C", data];
  await succeed(...inside, `${bin}/initdb`, "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync", "-D", data);
  const settings = ["listen_addresses=127.0.0.1", "unix_socket_directories=", "fsync=off", "jit=off"];
  const database = startDaemon(
    [...inside, `${bin}/postgres`, "-D", data, ...settings.map((each) => `-c${each}`)],
    "SIGINT",
  );
  await expect.poll(() => database.log).toContain("ready to accept connections");
  const rows = `zgrep -E '^INSERT INTO (${TABLES.join("|")}) ' ${SQL}/data.sql.gz`;
  const load = `{ zcat ${SQL}/schema.sql.gz; ${rows}; } | psql -q -1 -v ON_ERROR_STOP=1 -h 127.0.0.1`;
  await succeed(...inside, "sh", "-c", load);
}

/** The front end reads /etc/zabbix, so it sees a folder of the test's there. */
async function startApi({ prefix }, parent) {
  const etc = join(parent, "etc");
  mkdirSync(etc);
  writeFileSync(join(etc, "zabbix.conf.php"), FRONTEND);
  const serve = 'mount --bind "$0" /etc/zabbix; exec php -d memory_limit=512M -S 127.0.0.1:8080 -t /usr/share/zabbix';
  const php = startDaemon([...prefix, "unshare", "--mount", "sh", "-ec", serve, etc]);
  await expect.poll(() => php.log).toContain("started");

  const request = join(parent, "request.json");
  const post = [
    "curl",
    "-sS",
    "--noproxy",
    "*",
    "-H",
    "Content-Type: application/json",
    "--data-binary",
    `@${request}`,
  ];
  const call = async (method, params, auth) => {
    writeFileSync(request, JSON.stringify({ jsonrpc: "2.0", id: 1, method, params, auth }));
    const { result, error } = JSON.parse(await succeed(...prefix, ...post, "http://127.0.0.1:8080/api_jsonrpc.php"));
    if (error) throw new Error(`${method}: ${error.data}`);
    return result;
  };
  // The account with which every new Zabbix database starts.
  const session = await call("user.login", { username: "Admin", password: "zabbix" });
  return (method, params) => call(method, params, session);
}

/** `api` calls one method at a time. The server polls once `start` is called. */
export async function installZabbix(network) {
  const parent = scratchFolder();
  chmodSync(parent, 0o755);
  await startDatabase(network, parent);
  return {
    api: await startApi(network, parent),
    async start() {
      const folder = await ownFolder(parent, "zabbix");
      writeFileSync(join(folder, "config"), serverConfig(folder));
      const server = startDaemon([
        ...network.prefix,
        ...as("zabbix"),
        "zabbix_server",
        "-f",
        "-c",
        join(folder, "config"),
      ]);
      await expect.poll(() => server.log).toMatch(/started \[poller/);
    },
  };
}
