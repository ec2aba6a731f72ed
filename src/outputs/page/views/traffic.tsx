// Hosts and conversations, each by MAC address or by IP address.
import { LayerChoice } from "../parts/cells.tsx";
import { DatasetList } from "./dataset-list.tsx";
import type { ViewProps } from "./view.ts";

export function Hosts(props: ViewProps) {
  const isIp = props.given.layer === "ip";
  return <DatasetList {...props} name={isIp ? "ip-hosts" : "hosts"} tools={<LayerChoice isIp={isIp} />} />;
}

/** With `host`, only those that it has a part in. */
export function ConversationList({ isIp, ...props }: ViewProps & { isIp: boolean; host?: string }) {
  const tools = !props.host && <LayerChoice isIp={isIp} />;
  return <DatasetList {...props} name={isIp ? "ip-conversations" : "conversations"} tools={tools} />;
}

export function Conversations(props: ViewProps) {
  return <ConversationList {...props} isIp={props.given.layer === "ip"} />;
}
