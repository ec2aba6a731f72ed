import type { Choices } from "../app/setup/choices.ts";
import { draftOf } from "../app/setup/draft.ts";
import { mirrorPort } from "../app/setup/interfaces.ts";
import { serviceFor } from "../app/setup/service.ts";
import { summaryOf } from "../app/setup/summary.ts";
import { refuseSettingsIn, refuseUnwritable, writeDraft } from "../app/setup/write-draft.ts";
import { UsageFailure } from "../failure.ts";
import { BadValue } from "../text/value-types.ts";
import { warn } from "./messages.ts";
import { askForChoices } from "./setup-questions.ts";

function checkInterface(name: string): void {
  try {
    mirrorPort.parse(name);
  } catch (error) {
    throw error instanceof BadValue ? new UsageFailure(`there is no interface ${name} (${error.message})`) : error;
  }
}

/** `hasPollers` is whether a flag has named them. */
export async function setUp(given: Choices, hasPollers: boolean): Promise<void> {
  // Before the questions, whose answers would be wasted.
  refuseUnwritable(given.config);
  refuseSettingsIn(given.config);
  for (const name of given.interfaces) checkInterface(name);
  const choices = given.interfaces.length > 0 ? given : await askForChoices(given, hasPollers);
  const service = serviceFor(choices);
  const draft = draftOf(choices);
  const written = await writeDraft(choices.config, draft, service, (_, message) => warn(message));
  process.stdout.write(summaryOf(choices, draft, service, written));
}
