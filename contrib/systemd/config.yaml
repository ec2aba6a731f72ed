# /etc/rmon-probe/config.yaml. docs/configuration.md has every key.
sources:
  - interface: eth1

snmp:
  listen: 0.0.0.0:161
  users:
    - name: poller
      access: read
      auth: sha256
      authPassword: { file: auth-password }
      priv: aes128
      privPassword: { file: priv-password }
