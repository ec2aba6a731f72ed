# rmon-probe's modules for snmp_exporter up to 0.22; see docs/prometheus.md. Made by `npm run exporter`.
rmon:
  version: 2
  auth: &a1
    community: public
  walk:
    - 1.3.6.1.2.1.16.1.1.1.3
    - 1.3.6.1.2.1.16.1.1.1.4
    - 1.3.6.1.2.1.16.1.1.1.5
    - 1.3.6.1.2.1.16.1.1.1.6
    - 1.3.6.1.2.1.16.1.1.1.7
    - 1.3.6.1.2.1.16.1.1.1.8
    - 1.3.6.1.2.1.16.1.1.1.9
    - 1.3.6.1.2.1.16.1.1.1.10
    - 1.3.6.1.2.1.16.1.1.1.11
    - 1.3.6.1.2.1.16.1.1.1.12
    - 1.3.6.1.2.1.16.1.1.1.13
    - 1.3.6.1.2.1.16.1.1.1.14
    - 1.3.6.1.2.1.16.1.1.1.15
    - 1.3.6.1.2.1.16.1.1.1.16
    - 1.3.6.1.2.1.16.1.1.1.17
    - 1.3.6.1.2.1.16.1.1.1.18
    - 1.3.6.1.2.1.16.1.1.1.19
    - 1.3.6.1.2.1.16.1.7.1.2
    - 1.3.6.1.2.1.16.1.7.1.4
    - 1.3.6.1.2.1.16.1.7.1.6
    - 1.3.6.1.2.1.16.1.7.1.8
    - 1.3.6.1.2.1.16.1.7.1.10
    - 1.3.6.1.2.1.16.1.7.1.12
    - 1.3.6.1.2.1.16.1.7.1.14
    - 1.3.6.1.2.1.16.1.7.1.16
  get:
    - 1.3.6.1.2.1.1.3.0
  metrics:
    - name: sysUpTime
      oid: 1.3.6.1.2.1.1.3
      type: gauge
      help: "The data clock: time since the start, or the time that the capture files span."
    - name: etherStatsDropEvents
      oid: 1.3.6.1.2.1.16.1.1.1.3
      type: counter
      help: How often the probe noticed that frames were lost.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsOctets
      oid: 1.3.6.1.2.1.16.1.1.1.4
      type: counter
      help: Octets of all frames, good or bad, with their FCS.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsPkts
      oid: 1.3.6.1.2.1.16.1.1.1.5
      type: counter
      help: All frames, good or bad.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsBroadcastPkts
      oid: 1.3.6.1.2.1.16.1.1.1.6
      type: counter
      help: Good frames to everyone.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsMulticastPkts
      oid: 1.3.6.1.2.1.16.1.1.1.7
      type: counter
      help: Good frames to a group other than broadcast.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsCRCAlignErrors
      oid: 1.3.6.1.2.1.16.1.1.1.8
      type: counter
      help: Damaged frames of normal length.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsUndersizePkts
      oid: 1.3.6.1.2.1.16.1.1.1.9
      type: counter
      help: Intact frames under 64 octets.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsOversizePkts
      oid: 1.3.6.1.2.1.16.1.1.1.10
      type: counter
      help: Intact frames beyond the longest normal length.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsFragments
      oid: 1.3.6.1.2.1.16.1.1.1.11
      type: counter
      help: Damaged frames under 64 octets.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsJabbers
      oid: 1.3.6.1.2.1.16.1.1.1.12
      type: counter
      help: Damaged frames beyond the longest normal length.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsCollisions
      oid: 1.3.6.1.2.1.16.1.1.1.13
      type: counter
      help: Collisions that the NIC reported.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsPkts64Octets
      oid: 1.3.6.1.2.1.16.1.1.1.14
      type: counter
      help: Frames of 64 octets.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsPkts65to127Octets
      oid: 1.3.6.1.2.1.16.1.1.1.15
      type: counter
      help: Frames of 65 to 127 octets.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsPkts128to255Octets
      oid: 1.3.6.1.2.1.16.1.1.1.16
      type: counter
      help: Frames of 128 to 255 octets.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsPkts256to511Octets
      oid: 1.3.6.1.2.1.16.1.1.1.17
      type: counter
      help: Frames of 256 to 511 octets.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsPkts512to1023Octets
      oid: 1.3.6.1.2.1.16.1.1.1.18
      type: counter
      help: Frames of 512 to 1023 octets.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsPkts1024to1518Octets
      oid: 1.3.6.1.2.1.16.1.1.1.19
      type: counter
      help: Frames from 1024 octets to the longest normal length.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsHighCapacityPkts
      oid: 1.3.6.1.2.1.16.1.7.1.2
      type: counter
      help: All frames, in 64 bits.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsHighCapacityOctets
      oid: 1.3.6.1.2.1.16.1.7.1.4
      type: counter
      help: All octets, in 64 bits.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsHighCapacityPkts64Octets
      oid: 1.3.6.1.2.1.16.1.7.1.6
      type: counter
      help: All frames of 64 octets, in 64 bits.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsHighCapacityPkts65to127Octets
      oid: 1.3.6.1.2.1.16.1.7.1.8
      type: counter
      help: All frames of 65 to 127 octets, in 64 bits.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsHighCapacityPkts128to255Octets
      oid: 1.3.6.1.2.1.16.1.7.1.10
      type: counter
      help: All frames of 128 to 255 octets, in 64 bits.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsHighCapacityPkts256to511Octets
      oid: 1.3.6.1.2.1.16.1.7.1.12
      type: counter
      help: All frames of 256 to 511 octets, in 64 bits.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsHighCapacityPkts512to1023Octets
      oid: 1.3.6.1.2.1.16.1.7.1.14
      type: counter
      help: All frames of 512 to 1023 octets, in 64 bits.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
    - name: etherStatsHighCapacityPkts1024to1518Octets
      oid: 1.3.6.1.2.1.16.1.7.1.16
      type: counter
      help: All normal frames from 1024 octets, in 64 bits.
      indexes:
        - labelname: etherStatsIndex
          type: gauge
rmon_probe:
  version: 2
  auth: *a1
  walk:
    - 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.1
    - 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.2
    - 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.3
    - 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.4
    - 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.5
    - 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.6
    - 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.7
    - 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.8
    - 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.9
    - 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.10
    - 1.3.6.1.4.1.8072.9999.9999.16.1.2.1.1
    - 1.3.6.1.4.1.8072.9999.9999.16.1.2.1.2
    - 1.3.6.1.4.1.8072.9999.9999.16.1.3.1.1
    - 1.3.6.1.4.1.8072.9999.9999.16.1.3.1.2
  get:
    - 1.3.6.1.4.1.8072.9999.9999.16.1.5.1.0
    - 1.3.6.1.4.1.8072.9999.9999.16.1.5.2.0
    - 1.3.6.1.4.1.8072.9999.9999.16.1.5.3.0
    - 1.3.6.1.4.1.8072.9999.9999.16.1.4.1.0
    - 1.3.6.1.4.1.8072.9999.9999.16.1.4.2.0
    - 1.3.6.1.4.1.8072.9999.9999.16.1.4.3.0
    - 1.3.6.1.4.1.8072.9999.9999.16.1.6.1.0
    - 1.3.6.1.4.1.8072.9999.9999.16.1.6.2.0
    - 1.3.6.1.4.1.8072.9999.9999.16.1.20.1.0
    - 1.3.6.1.4.1.8072.9999.9999.16.1.20.2.0
    - 1.3.6.1.4.1.8072.9999.9999.16.1.20.3.0
    - 1.3.6.1.4.1.8072.9999.9999.16.1.20.4.0
    - 1.3.6.1.4.1.8072.9999.9999.16.1.20.5.0
  metrics:
    - name: rmonProbeNotifyDelivered
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.5.1
      type: counter
      help: Traps that were sent and informs that were acknowledged, for each receiver.
    - name: rmonProbeNotifyFailed
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.5.2
      type: counter
      help: Traps and informs that could not be sent, or were never acknowledged.
    - name: rmonProbeNotifyThrottled
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.5.3
      type: counter
      help: Notifications that were logged but not sent, because of the rate limit.
    - name: rmonProbeSourceKind
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.1
      type: EnumAsStateSet
      help: Where the frames come from. A replay is a file that is read at a set pace.
      indexes:
        - labelname: ifIndex
          type: gauge
      enum_values:
        1: live
        2: file
        3: pipe
        4: replay
        5: demo
        6: datagrams
    - name: rmonProbeSourceHealth
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.2
      type: EnumAsStateSet
      help: What the last frames say about the mirror. Only a live Ethernet port is judged.
      indexes:
        - labelname: ifIndex
          type: gauge
      enum_values:
        1: unknown
        2: working
        3: noFrames
        4: noUnicast
        5: oneDirection
    - name: rmonProbeSourceLostInNic
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.3
      type: counter
      help: Frames that the NIC had no room for, or that a file says were lost.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeSourceLostInKernel
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.4
      type: counter
      help: Frames dropped because the kernel's ring was full.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeSourceLostInProbe
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.5
      type: counter
      help: Frames dropped because the tables could not keep up.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeSourceFiltered
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.6
      type: counter
      help: Frames that --filter rejected.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeSourceLostMatches
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.7
      type: counter
      help: Captured, sampled, LLDP and PPP control frames, and channel events, that came too fast.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeSourceNotMirrored
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.8
      type: counter
      help: "With --decap: frames that held no mirrored frame."
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeSourceRestarts
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.9
      type: counter
      help: How often one of its threads died or hung, and was replaced.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeSourceLostInTables
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.1.1.10
      type: counter
      help: Counted frames that a thread failed on. Some tables lack them.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeAgentControlRowLimit
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.4.1
      type: gauge
      help: How many rows each control table can hold.
    - name: rmonProbeAgentRefusedRows
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.4.2
      type: counter
      help: Requests refused because a control table was full.
    - name: rmonProbeAgentBusyDrops
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.4.3
      type: counter
      help: Requests dropped because too many others were waiting.
    - name: rmonProbeHostsRowLimit
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.2.1.1
      type: gauge
      help: How many rows the table can hold.
      indexes:
        - labelname: hostControlIndex
          type: gauge
    - name: rmonProbeHostsEvictions
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.2.1.2
      type: counter
      help: Rows that were evicted for a new one at the limit.
      indexes:
        - labelname: hostControlIndex
          type: gauge
    - name: rmonProbeMatrixRowLimit
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.3.1.1
      type: gauge
      help: How many rows the table can hold.
      indexes:
        - labelname: matrixControlIndex
          type: gauge
    - name: rmonProbeMatrixEvictions
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.3.1.2
      type: counter
      help: Rows that were evicted for a new one at the limit.
      indexes:
        - labelname: matrixControlIndex
          type: gauge
    - name: rmonProbeCaptureMemoryLimit
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.6.1
      type: gauge
      help: How much all capture buffers together may hold.
    - name: rmonProbeCaptureMemoryUsed
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.6.2
      type: gauge
      help: How much all capture buffers hold.
    - name: rmonProbeSflowFlowSamples
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.20.1
      type: counter
      help: Sampled frames that were put in a datagram, for all receivers.
    - name: rmonProbeSflowCounterSamples
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.20.2
      type: counter
      help: Counter samples that were put in a datagram.
    - name: rmonProbeSflowDroppedSamples
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.20.3
      type: counter
      help: Samples that came too fast to keep, as reported to the collectors.
    - name: rmonProbeSflowDatagrams
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.20.4
      type: counter
      help: Datagrams that were sent.
    - name: rmonProbeSflowFailedDatagrams
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.20.5
      type: counter
      help: Those that the network did not take.
rmon_vlans:
  version: 2
  auth: *a1
  walk:
    - 1.3.6.1.2.1.16.22.1.2.2.1.4
    - 1.3.6.1.2.1.16.22.1.2.2.1.7
    - 1.3.6.1.2.1.16.22.1.2.2.1.10
    - 1.3.6.1.2.1.16.22.1.2.2.1.13
  metrics:
    - name: smonVlanIdStatsTotalHCPkts
      oid: 1.3.6.1.2.1.16.22.1.2.2.1.4
      type: counter
      help: All frames, in 64 bits.
      indexes:
        - labelname: smonVlanStatsControlIndex
          type: gauge
        - labelname: smonVlanIdStatsId
          type: gauge
    - name: smonVlanIdStatsTotalHCOctets
      oid: 1.3.6.1.2.1.16.22.1.2.2.1.7
      type: counter
      help: All octets, in 64 bits.
      indexes:
        - labelname: smonVlanStatsControlIndex
          type: gauge
        - labelname: smonVlanIdStatsId
          type: gauge
    - name: smonVlanIdStatsNUcastHCPkts
      oid: 1.3.6.1.2.1.16.22.1.2.2.1.10
      type: counter
      help: All frames to groups, in 64 bits.
      indexes:
        - labelname: smonVlanStatsControlIndex
          type: gauge
        - labelname: smonVlanIdStatsId
          type: gauge
    - name: smonVlanIdStatsNUcastHCOctets
      oid: 1.3.6.1.2.1.16.22.1.2.2.1.13
      type: counter
      help: All octets to groups, in 64 bits.
      indexes:
        - labelname: smonVlanStatsControlIndex
          type: gauge
        - labelname: smonVlanIdStatsId
          type: gauge
rmon_hosts:
  version: 2
  auth: *a1
  walk:
    - 1.3.6.1.2.1.16.4.2.1.8
    - 1.3.6.1.2.1.16.4.5.1.2
    - 1.3.6.1.2.1.16.4.5.1.4
    - 1.3.6.1.2.1.16.4.5.1.6
    - 1.3.6.1.2.1.16.4.5.1.8
  metrics:
    - name: hostOutErrors
      oid: 1.3.6.1.2.1.16.4.2.1.8
      type: counter
      help: Bad frames from it.
      indexes:
        - labelname: hostIndex
          type: gauge
        - labelname: hostAddress
          type: OctetString
    - name: hostHighCapacityInPkts
      oid: 1.3.6.1.2.1.16.4.5.1.2
      type: counter
      help: All good frames to the host, in 64 bits.
      indexes:
        - labelname: hostIndex
          type: gauge
        - labelname: hostAddress
          type: OctetString
    - name: hostHighCapacityOutPkts
      oid: 1.3.6.1.2.1.16.4.5.1.4
      type: counter
      help: All frames from the host, in 64 bits.
      indexes:
        - labelname: hostIndex
          type: gauge
        - labelname: hostAddress
          type: OctetString
    - name: hostHighCapacityInOctets
      oid: 1.3.6.1.2.1.16.4.5.1.6
      type: counter
      help: All octets to the host, in 64 bits.
      indexes:
        - labelname: hostIndex
          type: gauge
        - labelname: hostAddress
          type: OctetString
    - name: hostHighCapacityOutOctets
      oid: 1.3.6.1.2.1.16.4.5.1.8
      type: counter
      help: All octets from the host, in 64 bits.
      indexes:
        - labelname: hostIndex
          type: gauge
        - labelname: hostAddress
          type: OctetString
rmon_atm:
  version: 2
  auth: *a1
  walk:
    - 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.1
    - 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.2
    - 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.3
    - 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.4
    - 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.5
    - 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.6
    - 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.7
    - 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.8
    - 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.9
    - 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.10
    - 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.11
    - 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.12
    - 1.3.6.1.4.1.9.10.16.1.2.2.1.5
    - 1.3.6.1.4.1.9.10.16.1.2.2.1.6
    - 1.3.6.1.4.1.9.10.16.1.2.2.1.7
    - 1.3.6.1.4.1.9.10.16.1.2.2.1.8
  metrics:
    - name: rmonProbeAtmIdleCells
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.1
      type: counter
      help: Idle and unassigned cells, which count nowhere else.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeAtmHeaderErrors
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.2
      type: counter
      help: Cells with a wrong HEC, or that the capture card flagged.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeAtmOamErrors
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.3
      type: counter
      help: OAM and RM cells with a wrong CRC-10.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeAtmMalformedRecords
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.4
      type: counter
      help: Records, datagrams and pseudowire frames that did not hold whole cells.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeAtmAal5Errors
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.5
      type: counter
      help: PDUs with a wrong length or CRC, on the circuits that are reassembled.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeAtmAbandonedPdus
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.6
      type: counter
      help: PDUs abandoned because too many were being reassembled at once.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeAtmRepeatedPdus
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.7
      type: counter
      help: Signalling that SSCOP sent again.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeAtmDamagedMessages
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.8
      type: counter
      help: Signalling that is not well-formed SSCOP or Q.2931.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeAtmCalls
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.9
      type: gauge
      help: Calls that are being tracked.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeAtmAgedOutCalls
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.10
      type: counter
      help: Calls that stayed half set up or half released.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeAtmCrowdedOutCalls
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.11
      type: counter
      help: Calls that were evicted because there were too many.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: rmonProbeAtmEvictedCircuits
      oid: 1.3.6.1.4.1.8072.9999.9999.16.1.10.1.12
      type: counter
      help: Rows of rmonProbeCircuitTable that were evicted to make room for a new circuit.
      indexes:
        - labelname: ifIndex
          type: gauge
    - name: atmStatsHCCells
      oid: 1.3.6.1.4.1.9.10.16.1.2.2.1.5
      type: counter
      help: The cell count in 64 bits.
      indexes:
        - labelname: portSelGrpIndex
          type: gauge
        - labelname: atmStatsSClass
          type: gauge
    - name: atmStatsNumCallAttempts
      oid: 1.3.6.1.4.1.9.10.16.1.2.2.1.6
      type: counter
      help: Calls for which a SETUP was seen.
      indexes:
        - labelname: portSelGrpIndex
          type: gauge
        - labelname: atmStatsSClass
          type: gauge
    - name: atmStatsNumCalls
      oid: 1.3.6.1.4.1.9.10.16.1.2.2.1.7
      type: counter
      help: Call attempts that were connected.
      indexes:
        - labelname: portSelGrpIndex
          type: gauge
        - labelname: atmStatsSClass
          type: gauge
    - name: atmStatsConnTime
      oid: 1.3.6.1.4.1.9.10.16.1.2.2.1.8
      type: gauge
      help: How long the connected calls lasted from their SETUP, or have so far.
      indexes:
        - labelname: portSelGrpIndex
          type: gauge
        - labelname: atmStatsSClass
          type: gauge
