// npm runs this in a clone: after `npm install`, before `npm pack`, and for a git URL.
//
// For `npm install -g GIT_URL` it installs no dev dependencies. Fetching them here would not help: npm has by then made
// the package's place a link to the temporary clone, unpacks the package through that link, and removes the clone.
import { createRequire } from "node:module";

try {
  createRequire(import.meta.url).resolve("esbuild");
} catch {
  console.error(`rmon-probe cannot be built without its dev dependencies, and npm has left them out.
To install it globally from git, make a tarball first:

  npm install -g "./$(npm pack --silent GIT_URL)"

In a clone, run: npm ci --include=dev`);
  process.exit(1);
}
await import("./build.js");
