import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { controlTable } from "../../snmp/control/control-table.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import { notAccessible, readCreate } from "../../snmp/smi/declaration.ts";
import { INTEGER32_MAX, integer, unsigned32 } from "../../snmp/smi/syntax.ts";
import { templateName } from "./template-mib.ts";

export const binding = controlTable("rmonProbeTemplateBinding", `${PROBE_OBJECTS}.35`, {
  description: "Binds dynamic templates to interfaces, which cdtTemplateAssociationTable can only show.",
  index: ["ifIndex", "template"],
  status: { id: 4, lifecycle: rowStatus },
  columns: {
    ifIndex: notAccessible(
      1,
      integer(1, INTEGER32_MAX),
      "A link, or a source for its links that have none of their own.",
    ),
    template: notAccessible(2, templateName, "The template's name. It applies while that template is active."),
    precedence: readCreate(3, unsigned32, "Where two templates give an attribute, the lower wins.", { default: 10 }),
  },
});
