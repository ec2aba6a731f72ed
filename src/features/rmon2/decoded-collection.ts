import type { DataSource } from "../../engine/data-source.ts";
import type { CollectorSpec } from "../analysers.ts";
import { Collection } from "../rmon/collection.ts";
import type { Directory, DirectoryUser, Switch } from "./directory/directory.ts";

/** A collection that needs decoded records. Decoding starts and stops at the same barrier as it does. */
export class DecodedCollection extends Collection implements DirectoryUser {
  constructor(
    private readonly directory: Directory,
    source: DataSource,
    collector: CollectorSpec,
    readonly obeys?: Switch,
  ) {
    super(source, collector);
  }

  override async start(): Promise<void> {
    await Promise.all([this.directory.add(this), super.start()]);
  }

  override async stop(): Promise<void> {
    await Promise.all([this.directory.delete(this), super.stop()]);
  }
}
