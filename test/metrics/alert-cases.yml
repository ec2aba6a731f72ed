# For `promtool test rules`. Of each pair of instances, "bad" must raise the alert and "good" must not.
rule_files: [../../contrib/prometheus/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - { series: 'rmon_build_info{instance="bad", version="1"}', values: 1+0x10 }
      - { series: 'rmon_build_info{instance="good", version="1"}', values: 1+0x10 }
      - { series: 'rmon_build_info{instance="good", version="2"}', values: _x11 1+0x30 }

      - { series: 'rmon_link_up{instance="bad", if_index="1"}', values: 1+0x40 }
      - { series: 'rmon_mirror_health{instance="bad", if_index="1", state="no_unicast"}', values: 1+0x40 }
      - { series: 'rmon_link_up{instance="bad", if_index="2"}', values: 0+0x40 }
      - { series: 'rmon_source_info{instance="bad", if_index="2", kind="live"}', values: 1+0x40 }
      - { series: 'rmon_mirror_health{instance="bad", if_index="2", state="no_frames"}', values: 1+0x40 }
      - { series: 'rmon_link_up{instance="good", if_index="1"}', values: 1+0x40 }
      - { series: 'rmon_mirror_health{instance="good", if_index="1", state="working"}', values: 1+0x40 }
      - { series: 'rmon_mirror_health{instance="good", if_index="1", state="no_frames"}', values: 0+0x40 }
      - { series: 'rmon_link_up{instance="good", if_index="2"}', values: 0+0x40 }
      - { series: 'rmon_source_info{instance="good", if_index="2", kind="file"}', values: 1+0x40 }

      - { series: 'rmon_frames_total{instance="bad"}', values: 0+100000x40 }
      - { series: 'rmon_frames_total{instance="good"}', values: 0+100000x40 }
      - { series: 'rmon_lost_frames_total{instance="bad", place="kernel"}', values: 0+200x40 }
      - { series: 'rmon_lost_frames_total{instance="bad", place="nic"}', values: 0+0x40 }
      - { series: 'rmon_lost_frames_total{instance="good", place="kernel"}', values: 0+50x40 }
      - { series: 'rmon_bad_frames_total{instance="bad"}', values: 0+2000x40 }
      - { series: 'rmon_bad_frames_total{instance="good"}', values: 0+500x40 }
      - { series: 'rmon_broadcast_frames_total{instance="bad"}', values: 0+66000x40 }
      - { series: 'rmon_broadcast_frames_total{instance="good"}', values: 0+54000x40 }

      - { series: 'rmon_link_speed_bytes_per_second{instance="bad"}', values: 100+0x40 }
      - { series: 'rmon_link_speed_bytes_per_second{instance="good"}', values: 100+0x40 }
      - { series: 'rmon_wire_bytes_total{instance="bad"}', values: 0+5700x40 }
      - { series: 'rmon_wire_bytes_total{instance="good"}', values: 0+5100x40 }

      - { series: 'rmon_table_row_limit{instance="bad"}', values: 1000+0x40 }
      - { series: 'rmon_table_row_limit{instance="good"}', values: 1000+0x40 }
      - { series: 'rmon_table_evictions_total{instance="bad"}', values: 0+20x40 }
      - { series: 'rmon_table_evictions_total{instance="good"}', values: 0+2x40 }

      - { series: 'rmon_tcp_response_seconds_bucket{instance="bad", le="1"}', values: 0+480x40 }
      - { series: 'rmon_tcp_response_seconds_bucket{instance="bad", le="2.5"}', values: 0+600x40 }
      - { series: 'rmon_tcp_response_seconds_bucket{instance="bad", le="+Inf"}', values: 0+600x40 }
      - { series: 'rmon_tcp_response_seconds_count{instance="bad"}', values: 0+600x40 }
      - { series: 'rmon_tcp_response_seconds_bucket{instance="good", if_index="1", le="1"}', values: 0+570x40 }
      - { series: 'rmon_tcp_response_seconds_bucket{instance="good", if_index="1", le="2.5"}', values: 0+600x40 }
      - { series: 'rmon_tcp_response_seconds_bucket{instance="good", if_index="1", le="+Inf"}', values: 0+600x40 }
      - { series: 'rmon_tcp_response_seconds_count{instance="good", if_index="1"}', values: 0+600x40 }
      - { series: 'rmon_tcp_response_seconds_bucket{instance="good", if_index="2", le="1"}', values: 0+0x40 }
      - { series: 'rmon_tcp_response_seconds_bucket{instance="good", if_index="2", le="2.5"}', values: 0+6x40 }
      - { series: 'rmon_tcp_response_seconds_bucket{instance="good", if_index="2", le="+Inf"}', values: 0+6x40 }
      - { series: 'rmon_tcp_response_seconds_count{instance="good", if_index="2"}', values: 0+6x40 }

      # The second source of "good" has too little traffic, and its third a mirror with one direction.
      - { series: 'rmon_tcp_segments_total{instance="bad"}', values: 0+6000x40 }
      - { series: 'rmon_tcp_retransmissions_total{instance="bad", sender="client"}', values: 0+90x40 }
      - { series: 'rmon_tcp_retransmissions_total{instance="bad", sender="server"}', values: 0+90x40 }
      - { series: 'rmon_tcp_segments_total{instance="good", if_index="1"}', values: 0+6000x40 }
      - { series: 'rmon_tcp_retransmissions_total{instance="good", if_index="1", sender="client"}', values: 0+30x40 }
      - { series: 'rmon_tcp_retransmissions_total{instance="good", if_index="1", sender="server"}', values: 0+30x40 }
      - { series: 'rmon_tcp_segments_total{instance="good", if_index="2"}', values: 0+60x40 }
      - { series: 'rmon_tcp_retransmissions_total{instance="good", if_index="2", sender="client"}', values: 0+30x40 }
      - { series: 'rmon_tcp_retransmissions_total{instance="good", if_index="2", sender="server"}', values: 0+30x40 }
      - { series: 'rmon_tcp_segments_total{instance="good", if_index="3"}', values: 0+6000x40 }
      - { series: 'rmon_tcp_retransmissions_total{instance="good", if_index="3", sender="client"}', values: 0+600x40 }
      - { series: 'rmon_tcp_retransmissions_total{instance="good", if_index="3", sender="server"}', values: 0+600x40 }
      - { series: 'rmon_tcp_mirror_fault{instance="bad", fault="one_sided"}', values: 0+0x40 }
      - { series: 'rmon_tcp_mirror_fault{instance="bad", if_index="2", fault="duplicates"}', values: 1+0x40 }
      - { series: 'rmon_tcp_mirror_fault{instance="good", if_index="3", fault="one_sided"}', values: 0+0x15 1+0x24 }
      - { series: 'rmon_dns_queries_total{instance="bad", result="ok"}', values: 0+80x40 }
      - { series: 'rmon_dns_queries_total{instance="bad", result="failure"}', values: 0+8x40 }
      - { series: 'rmon_dns_queries_total{instance="bad", result="timeout"}', values: 0+8x40 }
      - { series: 'rmon_dns_queries_total{instance="good", if_index="1", result="ok"}', values: 0+50x40 }
      - { series: 'rmon_dns_queries_total{instance="good", if_index="1", result="name_error"}', values: 0+50x40 }
      - { series: 'rmon_dns_queries_total{instance="good", if_index="1", result="failure"}', values: 0+5x40 }
      - { series: 'rmon_dns_queries_total{instance="good", if_index="2", result="timeout"}', values: 0+1x40 }
      - { series: 'rmon_dns_queries_total{instance="good", if_index="3", result="timeout"}', values: 0+100x40 }
      - { series: 'rmon_flow_lost_events_total{instance="bad", type="record"}', values: 0+1x40 }
      - { series: 'rmon_flow_lost_events_total{instance="good", type="record"}', values: 3+0x40 }

      - { series: 'rmon_alarm_value{instance="bad"}', values: 10+0x40 }
      - { series: 'rmon_alarm_threshold{instance="bad", direction="rising"}', values: 10+0x40 }
      - { series: 'rmon_alarm_value{instance="good"}', values: 9+0x40 }
      - { series: 'rmon_alarm_threshold{instance="good", direction="rising"}', values: 10+0x40 }
      - { series: 'rmon_alarm_threshold{instance="good", direction="falling"}', values: 5+0x40 }

      - { series: 'rmon_atm_circuit_alarm{instance="bad"}', values: 1+0x40 }
      - { series: 'rmon_atm_circuit_alarm{instance="good"}', values: 0+0x39 1 }
      - { series: 'rmon_findings{instance="bad"}', values: 2+0x40 }
      - { series: 'rmon_findings{instance="good"}', values: _x30 2+0x10 }
      - { series: 'rmon_notifications_total{instance="bad", outcome="failed"}', values: 0+1x40 }
      - { series: 'rmon_notifications_total{instance="good", outcome="failed"}', values: 3+0x40 }
      - { series: 'rmon_notifications_total{instance="good", outcome="delivered"}', values: 0+1x40 }
      - { series: 'rmon_remote_write_dropped_samples_total{instance="bad"}', values: 0+1x40 }
      - { series: 'rmon_remote_write_dropped_samples_total{instance="good"}', values: 3+0x40 }
    promql_expr_test:
      - expr: count by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 40m
        exp_samples:
          - { labels: '{alertname="RmonProbeGone", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonSourceDown", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonMirrorBroken", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonFramesLost", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonBadFrames", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonLinkBusy", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonBroadcastStorm", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonTableTurningOver", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonSlowResponses", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonRetransmissions", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonMirrorDistortsTcp", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonDnsFailing", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonFlowEventsLost", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonAlarmHigh", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonAtmCircuitAlarm", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonFindings", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonNotificationsFailing", instance="bad"}', value: 1 }
          - { labels: '{alertname="RmonRemoteWriteDropping", instance="bad"}', value: 1 }
