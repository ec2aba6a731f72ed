import { compileFilter } from "../capture/compile-filter.ts";
import { Failure, UsageFailure } from "../failure.ts";
import { httpEndpoint } from "./config/http-options.ts";
import { authorizationOf } from "./remote-write-settings.ts";
import { type Config, settingsFrom } from "./settings.ts";
import { nameOf } from "./source-plan.ts";

/** What can be checked beyond each key by itself, without the machine's interfaces or its state. Throws a Failure. */
export function checkConfig(config: Config, path: string): void {
  try {
    const settings = settingsFrom({}, [], config);
    const { sources, filter, remoteWrite } = settings;
    httpEndpoint(settings);
    if (remoteWrite !== undefined) authorizationOf(new URL(remoteWrite), settings);
    if (filter !== undefined) compileFilter(filter);
    // Without sources of its own, the file is meant for those of the command line.
    const numbered = sources.map((spec, place) => ({ name: nameOf(spec), ifIndex: place + 1 }));
    if (numbered.length > 0) for (const setting of config.settings) setting.resolve(numbered);
  } catch (error) {
    throw error instanceof UsageFailure ? new Failure(`${path}: ${error.message}`) : error;
  }
}
