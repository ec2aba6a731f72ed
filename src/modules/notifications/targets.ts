// Receivers that managers set up in SNMP-TARGET-MIB and SNMP-NOTIFICATION-MIB (RFC 3413, section 5).
import { MS_PER_TICK } from "../../clock/clock.ts";
import { type Endpoint, fromTransport } from "../../snmp/agent/endpoint.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { type PassiveRows, passiveRows } from "../../snmp/control/passive-rows.ts";
import type { Notification } from "../../snmp/notify/messages.ts";
import type { Delivery } from "../../snmp/notify/sender.ts";
import { serveScalars } from "../../snmp/tree/serve.ts";
import { spinLock } from "../../snmp/tree/spin-lock.ts";
import { Version } from "../../snmp/wire/community-message.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import type { ModuleContext } from "../context.ts";
import { type FilterProfiles, passes } from "./filter-profiles.ts";
import { filterProfile, notify } from "./notification-mib.ts";
import { tagsOf, targetAddress, targetLock, targetParams } from "./target-mib.ts";

type Address = RowValues<typeof targetAddress>;

function endpointOf({ TDomain, TAddress }: Address): Endpoint {
  const endpoint = fromTransport(TDomain, TAddress);
  if (endpoint) return endpoint;
  throw new Refusal(ErrorStatus.InconsistentValue, "the domain must be UDP, and the address one of that domain");
}

function checkParams({ MPModel, securityModel, securityLevel }: RowValues<typeof targetParams>): void {
  if (MPModel <= Version.V2c && securityModel === MPModel + 1 && securityLevel === "noAuthNoPriv") return;
  throw new Refusal(
    ErrorStatus.InconsistentValue,
    "the models must be 0 and 1 for SNMPv1, or 1 and 2 for SNMPv2c, and the level noAuthNoPriv",
  );
}

export class Targets {
  private readonly addresses: PassiveRows<typeof targetAddress>;
  private readonly params: PassiveRows<typeof targetParams>;
  private readonly selections: PassiveRows<typeof notify>;
  private readonly profileNames: PassiveRows<typeof filterProfile>;

  constructor(
    context: ModuleContext,
    private readonly profiles: FilterProfiles,
  ) {
    serveScalars(context.tree, targetLock, { spinLock: spinLock() });
    this.addresses = passiveRows(targetAddress, context, { check: endpointOf, read: {} });
    this.params = passiveRows(targetParams, context, { check: checkParams, read: {} });
    this.selections = passiveRows(notify, context, { read: {} });
    this.profileNames = passiveRows(filterProfile, context, { read: {} });
  }

  deliveriesOf(notification: Notification): Delivery[] {
    return this.selections.activities().flatMap(({ values: { tag, type } }) =>
      this.addresses
        .activities()
        .filter(({ values }) => tagsOf(values.tagList).includes(tagsOf(tag)[0]))
        .flatMap(({ values }) => this.deliveryTo(values, type, notification) ?? []),
    );
  }

  private deliveryTo(address: Address, type: "trap" | "inform", notification: Notification): Delivery | undefined {
    const params = this.params.activityOf([...address.params])?.values;
    const profile = this.profileNames.activityOf([...address.params])?.values.name;
    const filters = profile ? this.profiles.named(profile) : [];
    if (!params || (filters.length > 0 && !passes(filters, notification))) return undefined;
    return {
      to: endpointOf(address),
      // SNMPv1 has no informs.
      kind: params.MPModel === Version.V1 ? "v1Trap" : type,
      community: params.securityName,
      timeoutMs: address.timeout * MS_PER_TICK,
      retries: address.retryCount,
    };
  }
}
