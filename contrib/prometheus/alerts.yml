# Alert rules for rmon-probe, whether it is scraped or uses remote write; see docs/prometheus.md.
groups:
  - name: rmon-probe
    rules:
      - alert: RmonProbeGone
        expr: group by (job, instance) (max_over_time(rmon_build_info[1d])) unless on (job, instance) rmon_build_info
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} has stopped reporting."
          description: The probe, or the way to it, is down. The alert ends a day after its last sample.

      - alert: RmonSourceDown
        expr: rmon_link_up == 0 and on (job, instance, if_index) rmon_source_info{kind=~"live|datagrams"}
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.source }} on {{ $labels.instance }} is down."
          description: Check the cable, and the switch's port.

      - alert: RmonMirrorBroken
        expr: rmon_mirror_health{state=~"no_frames|no_unicast|one_direction"} == 1 and ignoring (state) rmon_link_up == 1
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "The mirror to {{ $labels.source }} on {{ $labels.instance }} shows {{ $labels.state }}."
          description: Check the switch's mirror session, or give both ports of a tap with -i A,B. docs/mirror-port.md gives the likely causes.

      - alert: RmonFramesLost
        expr: |
          rate(rmon_lost_frames_total[5m])
            / ignoring (place) group_left ()
            (rate(rmon_frames_total[5m]) + sum without (place) (rate(rmon_lost_frames_total[5m])))
            > 0.001
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.source }} on {{ $labels.instance }} loses {{ $value | humanizePercentage }} of its frames in the {{ $labels.place }}."
          description: Its counts are too low. docs/mirror-port.md gives a remedy for each place.

      - alert: RmonBadFrames
        expr: rate(rmon_bad_frames_total[5m]) / rate(rmon_frames_total[5m]) > 0.01
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of the frames at {{ $labels.source }} on {{ $labels.instance }} are bad."
          description: Look for a damaged cable or optic, or a duplex mismatch.

      - alert: RmonLinkBusy
        expr: rate(rmon_wire_bytes_total[5m]) / rmon_link_speed_bytes_per_second > 0.9
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.source }} on {{ $labels.instance }} is {{ $value | humanizePercentage }} full."
          description: A switch drops what its mirror port cannot carry, and no probe can count that.

      - alert: RmonBroadcastStorm
        expr: rate(rmon_broadcast_frames_total[2m]) > 1000
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.source }} on {{ $labels.instance }} sees {{ $value | humanize }} broadcasts a second."
          description: Look for a loop. The probe's host table shows the senders.

      - alert: RmonTableTurningOver
        expr: increase(rmon_table_evictions_total{table!="dns_lookups"}[15m]) > 0.1 * rmon_table_row_limit
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "The {{ $labels.table }} table on {{ $labels.instance }} replaces over a tenth of its rows in 15 minutes."
          description: Look for a scan or a flood of addresses, or raise --max-rows.

      - alert: RmonSlowResponses
        expr: |
          histogram_quantile(0.9, rate(rmon_tcp_response_seconds_bucket[5m])) > 1
            and rate(rmon_tcp_response_seconds_count[5m]) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "A tenth of the TCP responses at {{ $labels.source }} on {{ $labels.instance }} take over {{ $value | humanizeDuration }}."
          description: The probe's list of servers says which are slow, and whether it is the server or the network.

      - alert: RmonRetransmissions
        expr: |
          sum without (sender) (rate(rmon_tcp_retransmissions_total[5m])) / rate(rmon_tcp_segments_total[5m]) > 0.02
            and rate(rmon_tcp_segments_total[5m]) > 10
            unless ignoring (fault) max_over_time(rmon_tcp_mirror_fault[5m]) == 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of the TCP segments at {{ $labels.source }} on {{ $labels.instance }} are retransmissions."
          description: The mirror looks sound, so look for a full link or a damaged one. The probe's list of servers shows who is affected.

      - alert: RmonMirrorDistortsTcp
        expr: rmon_tcp_mirror_fault == 1
        for: 30m
        labels: { severity: info }
        annotations:
          summary: "TCP at {{ $labels.source }} on {{ $labels.instance }} shows a fault of the mirror: {{ $labels.fault }}."
          description: Mirror both directions, and each frame at one place only. Until then, RmonRetransmissions is silent for this source.

      - alert: RmonDnsFailing
        expr: |
          sum without (result) (rate(rmon_dns_queries_total{result=~"failure|timeout"}[5m]))
            / sum without (result) (rate(rmon_dns_queries_total[5m])) > 0.1
            and sum without (result) (rate(rmon_dns_queries_total[5m])) > 0.1
            unless ignoring (fault) rmon_tcp_mirror_fault{fault="one_sided"} == 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of the DNS queries at {{ $labels.source }} on {{ $labels.instance }} fail or get no answer."
          description: Names that do not exist are not counted. The probe's list of servers shows which resolver fails.

      - alert: RmonFlowEventsLost
        expr: increase(rmon_flow_lost_events_total[15m]) > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.source }} on {{ $labels.instance }} loses flow events of the type {{ $labels.type }}."
          description: The main thread cannot keep up, so exported flows or the counts by server are incomplete. Look for a scan or a flood.

      - alert: RmonAlarmHigh
        expr: rmon_alarm_value >= ignoring (direction) rmon_alarm_threshold{direction="rising"}
        labels: { severity: info }
        annotations:
          summary: "Alarm {{ $labels.index }} on {{ $labels.instance }}: {{ $labels.variable }} is at {{ $value }}."
          description: An RMON alarm is at or above its rising threshold.

      - alert: RmonAtmCircuitAlarm
        expr: rmon_atm_circuit_alarm == 1
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "Circuit {{ $labels.vpi }}/{{ $labels.vci }} at {{ $labels.source }} on {{ $labels.instance }} carries AIS or RDI."
          description: There is a fault along the circuit.

      - alert: RmonFindings
        expr: rmon_findings > 0
        for: 30m
        labels: { severity: info }
        annotations:
          summary: "{{ $value }} links or circuits on {{ $labels.instance }} differ from their intended {{ $labels.attribute }}."
          description: rmonProbeFindingTable lists them.

      - alert: RmonNotificationsFailing
        expr: increase(rmon_notifications_total{outcome="failed"}[15m]) > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} cannot deliver its traps or informs."
          description: Check the receiver, and the way to it.

      - alert: RmonRemoteWriteDropping
        expr: increase(rmon_remote_write_dropped_samples_total[15m]) > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} has dropped samples: {{ $labels.reason }}."
          description: The probe's log says why.
