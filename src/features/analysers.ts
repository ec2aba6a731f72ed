// All that the workers know of the features. The build makes a bundle of each export, and a worker loads only those that
// it is asked to run. `features.ts` is the list for the main thread.
export { cellAnalyser } from "./atm/worker/cell-analyser.ts";
export { demoTraffic } from "./demo/demo-feed.ts";
export { dscpAnalyser } from "./dsmon/dscp-analyser.ts";
export { flowAnalyser } from "./flows/worker/flow-analyser.ts";
export { lldpAnalyser } from "./lldp/lldp-analyser.ts";
export { nameAnalyser } from "./names/name-analyser.ts";
export { pppAnalyser } from "./ppp/worker/ppp-analyser.ts";
export { recordingAnalyser } from "./recording/worker/recording-analyser.ts";
export { channelAnalyser } from "./rmon/filter/channel-analyser.ts";
export { hostAnalyser } from "./rmon/hosts/host-analyser.ts";
export { matrixAnalyser } from "./rmon/matrix/matrix-analyser.ts";
export { addressMapAnalyser } from "./rmon2/address-map/address-map-analyser.ts";
export { protocolAnalyser } from "./rmon2/distribution/distribution-analyser.ts";
export { ipHostAnalyser } from "./rmon2/ip-hosts/ip-host-analyser.ts";
export { ipMatrixAnalyser } from "./rmon2/ip-matrix/ip-matrix-analyser.ts";
export { samplingAnalyser } from "./sflow/sampling-analyser.ts";
export { priorityAnalyser, vlanAnalyser } from "./smon/tag-analysers.ts";
