// The information elements that are exported.

export enum Enterprise {
  /** IANA's own elements. */
  None = 0,
  Cisco = 9,
  Plixer = 13_745,
}

export interface Element {
  readonly id: number;
  /** In octets, or VARIABLE. */
  readonly size: number;
  readonly enterprise: Enterprise;
}

/** RFC 7011, section 7. */
export const VARIABLE = 0xffff;

const iana = (id: number, size: number): Element => ({ id, size, enterprise: Enterprise.None });
const cisco = (id: number): Element => ({ id, size: 4, enterprise: Enterprise.Cisco });

// biome-ignore format: an element a line
export const ELEMENTS = {
  octetDeltaCount: iana(1, 8),
  packetDeltaCount: iana(2, 8),
  protocolIdentifier: iana(4, 1),
  ipClassOfService: iana(5, 1),
  // One octet says that the flags above the low eight were not observed.
  tcpControlBits: iana(6, 1),
  sourceTransportPort: iana(7, 2),
  sourceIPv4Address: iana(8, 4),
  ingressInterface: iana(10, 4),
  destinationTransportPort: iana(11, 2),
  destinationIPv4Address: iana(12, 4),
  flowEndSysUpTime: iana(21, 4),
  flowStartSysUpTime: iana(22, 4),
  sourceIPv6Address: iana(27, 16),
  destinationIPv6Address: iana(28, 16),
  sourceMacAddress: iana(56, 6),
  vlanId: iana(58, 2),
  destinationMacAddress: iana(80, 6),
  applicationDescription: iana(94, VARIABLE),
  applicationId: iana(95, 4),
  applicationName: iana(96, VARIABLE),
  flowEndReason: iana(136, 1),
  flowStartMilliseconds: iana(152, 8),
  flowEndMilliseconds: iana(153, 8),
  ipDiffServCodePoint: iana(195, 1),
  biflowDirection: iana(239, 1),
  newConnectionDeltaCount: iana(278, 4),
  applicationGroupName: iana(374, VARIABLE),
  httpRequestHost: iana(460, VARIABLE),
  clientHostname: { id: 101, size: VARIABLE, enterprise: Enterprise.Plixer },
  clientRetransPackets: cisco(9268),
  serverRetransPackets: cisco(9270),
  numRespsCountDelta: cisco(9292),
  sumRespTime: cisco(9303),
  maxRespTime: cisco(9304),
  sumNwkTime: cisco(9313),
  sumClientNwkTime: cisco(9316),
  sumServerNwkTime: cisco(9319),
};
