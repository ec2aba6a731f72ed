// Receivers that managers set up in SNMP-TARGET-MIB and SNMP-NOTIFICATION-MIB (RFC 3413, section 5).

import { MS_PER_TICK } from "../../clock/clock.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import type { Policy, User } from "../../snmp/access/policy.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { type PassiveRows, passiveRows } from "../../snmp/control/passive-rows.ts";
import { isVisibleIn, type Notification } from "../../snmp/notify/messages.ts";
import type { Delivery } from "../../snmp/notify/sender.ts";
import { serveScalars } from "../../snmp/tree/serve.ts";
import { spinLock } from "../../snmp/tree/spin-lock.ts";
import { LEVEL_NAMES } from "../../snmp/usm/algorithms.ts";
import { USM } from "../../snmp/usm/message.ts";
import { Version } from "../../snmp/wire/community-message.ts";
import { type Endpoint, fromTransport } from "../../snmp/wire/endpoint.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import { type FilterProfiles, passes } from "./filter-profiles.ts";
import { filterProfile, notify } from "./notification-mib.ts";
import { tagsOf, targetAddress, targetCounters, targetLock, targetParams } from "./target-mib.ts";

type Address = RowValues<typeof targetAddress>;

function endpointOf({ TDomain, TAddress }: Address): Endpoint {
  const endpoint = fromTransport(TDomain, TAddress);
  if (endpoint) return endpoint;
  throw new Refusal(ErrorStatus.InconsistentValue, "the domain must be UDP, and the address one of that domain");
}

/** The user of a row for SNMPv3. Throws a Refusal for a row by which nothing can be sent. */
function userOf(params: RowValues<typeof targetParams>, policy: Policy): User | undefined {
  const { MPModel, securityModel, securityName, securityLevel } = params;
  if (MPModel <= Version.V2c && securityModel === MPModel + 1 && securityLevel === "noAuthNoPriv") return undefined;
  const user = MPModel === Version.V3 && securityModel === USM ? policy.userNamed(securityName) : undefined;
  if (user && securityLevel === LEVEL_NAMES[user.keys.level]) return user;
  throw new Refusal(
    ErrorStatus.InconsistentValue,
    "the models must be 0 and 1 for SNMPv1, or 1 and 2 for SNMPv2c, with the level noAuthNoPriv; " +
      "or 3 and 3 for SNMPv3, with a configured user and that user's level",
  );
}

export class Targets {
  private readonly addresses: PassiveRows<typeof targetAddress>;
  private readonly params: PassiveRows<typeof targetParams>;
  private readonly selections: PassiveRows<typeof notify>;
  private readonly profileNames: PassiveRows<typeof filterProfile>;

  constructor(
    private readonly context: FeatureContext,
    private readonly profiles: FilterProfiles,
  ) {
    serveScalars(context.tree, targetLock, { spinLock: spinLock() });
    serveScalars(context.tree, targetCounters, {
      unavailableContexts: () => 0,
      unknownContexts: () => context.statistics.unknownContexts,
    });
    const guarded = { needsWholeView: true, read: {} };
    this.addresses = passiveRows(targetAddress, context, { ...guarded, check: endpointOf });
    this.params = passiveRows(targetParams, context, { ...guarded, check: (row) => userOf(row, context.policy) });
    this.selections = passiveRows(notify, context, guarded);
    this.profileNames = passiveRows(filterProfile, context, guarded);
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
    const { policy } = this.context;
    const [to, user] = [endpointOf(address), userOf(params, policy)];
    // The notifier checks a user's view, wherever the receiver comes from.
    if (!user && !isVisibleIn(policy.notifyViewOf(params.securityName, to), notification)) return undefined;
    return {
      to,
      // SNMPv1 has no informs.
      kind: params.MPModel === Version.V1 ? "v1Trap" : type,
      community: params.securityName,
      user,
      timeoutMs: address.timeout * MS_PER_TICK,
      retries: address.retryCount,
    };
  }
}
