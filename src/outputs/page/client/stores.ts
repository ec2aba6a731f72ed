// What the probe keeps on disk. Many parts of a view depend on it.
import { createContext } from "preact";
import type { ArchiveStatus, RecordingStatus } from "./answers.ts";

/** Each is undefined until the probe has answered. */
export const Stores = createContext<{ archive?: ArchiveStatus; recording?: RecordingStatus }>({});
