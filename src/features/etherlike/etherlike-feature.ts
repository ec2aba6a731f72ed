import { feature } from "../../engine/feature/feature.ts";
import { serveEtherLike } from "./etherlike.ts";
import { etherLikeMib } from "./etherlike-mib.ts";

export const etherLike = () => feature({ mibs: [etherLikeMib], create: serveEtherLike });
