# The settings of the service rmon-probe. As installed, this file has none, and the service is off.
#
# `sudo rmon-probe setup` asks a few questions, and adds the settings at the end. Or start from the examples here: each
# is a line of the file behind one # and no space. /usr/share/doc/rmon-probe/docs/configuration.md has every key.
#
# After a change:
#   sudo rmon-probe check-config /etc/rmon-probe/config.yaml
#   sudo systemctl restart rmon-probe

# The mirror ports. The two ports of a tap are one source: eth1,eth2.
#sources:
#  - interface: eth1

# Who may poll. Without this, the probe answers the community public on 127.0.0.1:1161.
# A secret can be in a file beside this one, which the group rmon-probe must be able to read.
#snmp:
#  listen: 0.0.0.0:161
#  users:
#    - name: poller
#      auth: sha256
#      authPassword: { file: auth-password }
#      priv: aes128
#      privPassword: { file: priv-password }
#  communities:
#    - community: { file: community }
#      from: [192.0.2.0/24]

# The web page, the API and /metrics. Without this, they are on 127.0.0.1:8161.
#http: 0.0.0.0:8161
#httpToken: { file: http-token }

# Where data goes. For a folder outside /var/lib/rmon-probe, see docs/deploy.md.
#archiveSize: 2G
#record: /var/lib/rmon-probe/recording
#recordSize: 10G
#ipfix: 192.0.2.9:4739
#trapTo: 192.0.2.9:162
#remoteWrite: http://192.0.2.9:9090/api/v1/write

# What managers show.
#values:
#  sysLocation: rack 4
#  sysContact: noc@example.net
