/** The names of the office's own servers, as its config file would give them. Otherwise all would be "example.net". */
export const DEMO_SERVICES = [
  { name: "File server", domains: ["files.example.net"], category: "office" },
  { name: "Backup", domains: ["backup-nas.example.net"], category: "office" },
  { name: "Intranet", domains: ["intranet.example.net"], category: "office" },
  { name: "Mail", domains: ["mail.example.net"], category: "office" },
  { name: "Phones", domains: ["pbx.example.net"], category: "office" },
  { name: "Name server", domains: ["dns.example.net"], category: "office" },
];
