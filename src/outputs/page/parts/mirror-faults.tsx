import type { Source } from "../client/answers.ts";
import { Icon } from "./icon.tsx";

const CODES = ["duplicatesFrames", "showsOneDirection"];

/** Those of the source's diagnoses that bear on what flows and servers show. */
export function MirrorFaults({ source }: { source: Source }) {
  const faults = source.diagnoses.filter(({ code }) => CODES.includes(code));
  if (faults.length === 0) return null;
  return (
    <section class="card verdict warning" aria-label="Faults of the mirror">
      <ul>
        {faults.map(({ code, title, advice }) => (
          <li key={code}>
            <span class="badge warning">
              <Icon name="warning" />
            </span>
            <p>
              <strong>{title}.</strong> {advice}
            </p>
          </li>
        ))}
      </ul>
    </section>
  );
}
