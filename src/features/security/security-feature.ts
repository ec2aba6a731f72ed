import { feature } from "../../engine/feature/feature.ts";
import { dispatchMib, frameworkMib } from "./engine-mibs.ts";
import { serveUsm } from "./usm.ts";
import { usmMib } from "./usm-mib.ts";
import { serveVacm } from "./vacm.ts";
import { vacmMib } from "./vacm-mib.ts";

export const security = () =>
  feature({
    mibs: [frameworkMib, dispatchMib, usmMib, vacmMib],
    create(context) {
      serveUsm(context);
      serveVacm(context);
    },
  });
