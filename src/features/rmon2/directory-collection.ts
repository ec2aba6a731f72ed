import type { AnalyserKind } from "../../engine/analyser.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { Collection, type TableConfig } from "../rmon/collection.ts";
import type { DirectoryUser, ForgetProtocol, ProtocolDirectory, Switch } from "./protocol-directory.ts";

/** A collection whose keys hold local indexes of the protocol directory. */
export class DirectoryCollection<Config extends TableConfig = TableConfig>
  extends Collection<Config, ForgetProtocol>
  implements DirectoryUser
{
  constructor(
    private readonly directory: ProtocolDirectory,
    source: DataSource,
    kind: AnalyserKind<Config, ForgetProtocol>,
    config: Config,
    readonly switchedBy?: Switch,
  ) {
    super(source, kind, config);
  }

  override async start(): Promise<void> {
    await Promise.all([this.directory.add(this), super.start()]);
  }

  override stop(): Promise<void> {
    this.directory.delete(this);
    return super.stop();
  }

  forget(command: ForgetProtocol): Promise<void> {
    return this.analyser.send(command);
  }
}
