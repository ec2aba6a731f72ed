import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { type Agent, walkCommand } from "./check.ts";

/**
 * Walks a column again and again during some work. It fails if a walk does: on a timeout, or OIDs out of order. The
 * values go to the file `path`, so that they do not disturb the work.
 */
export async function whileWalking<Result>(
  agent: Agent,
  column: string,
  path: string,
  work: () => Promise<Result>,
): Promise<{ result: Result; walked: number }> {
  const [program, ...options] = walkCommand(agent, column);
  const output = openSync(path, "w");
  let isOver = false;
  let interrupt = (): void => {};
  const keepWalking = async (): Promise<void> => {
    while (!isOver) {
      const walker = spawn(program, options, { stdio: ["ignore", output, "inherit"] });
      interrupt = () => walker.kill();
      const [status] = await once(walker, "exit");
      if (status !== 0 && !isOver) throw new Error(`a walk of ${column} failed`);
    }
  };
  const walking = keepWalking();
  const working = work().finally(() => {
    isOver = true;
    interrupt();
  });
  await Promise.allSettled([working, walking]);
  closeSync(output);
  const [result] = await Promise.all([working, walking]);
  const walked = readFileSync(path, "latin1").match(/^\d+$/gm)?.length ?? 0;
  if (walked === 0) throw new Error(`the walk of ${column} got no value`);
  return { result, walked };
}
