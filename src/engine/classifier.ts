// Decodes a frame, and names its protocols by the entries of a protocol directory.

import type { Frame } from "../capture/frame.ts";
import { ABSENT, Layers } from "../codec/layers.ts";

export enum Layer {
  Base,
  Network,
  Transport,
  Application,
  Count,
}

/** The selectors of the base layer, as RFC 2895 numbers them. */
export enum BaseLayer {
  EtherType = 1,
  Llc = 2,
}

export interface DirectoryEntry {
  /** A selector for each layer down to its own: a BaseLayer, an EtherType or SAP, an IP protocol, a port. */
  readonly path: readonly number[];
  /** Above 0. */
  readonly localIndex: number;
  /** RecordFlags that its frames get. */
  readonly flags: number;
}

/** A parent comes before its children. */
export type DirectoryPlan = readonly DirectoryEntry[];

const SELECTORS = 1 << 16;
/** The place of no entry. It has no children, no local index and no flags. */
const NOWHERE = 0;
const ROOT = 1;
const FIRST_ENTRY = 2;

export class Classifier {
  readonly layers = new Layers();
  /** By Layer: the local indexes of the last frame's protocols, or 0. */
  readonly protocols = new Int32Array(Layer.Count);
  flags = 0;
  /** For each parent in turn, the places of its children by their selectors. */
  private children = new Int32Array(SELECTORS);
  private firstChild = new Int32Array(FIRST_ENTRY);
  private localIndexes = new Int32Array(FIRST_ENTRY);
  private entryFlags = new Int32Array(FIRST_ENTRY);

  setDirectory(plan: DirectoryPlan): void {
    const places = new Map([["", ROOT], ...plan.map(({ path }, i) => [path.join(), FIRST_ENTRY + i] as const)]);
    const parents = plan.map(({ path }) => places.get(path.slice(0, -1).join()));
    const distinct = [...new Set(parents)];
    this.protocols.fill(0);
    this.flags = 0;
    this.children = new Int32Array((1 + distinct.length) * SELECTORS);
    this.firstChild = new Int32Array(FIRST_ENTRY + plan.length);
    this.localIndexes = Int32Array.of(0, 0, ...plan.map(({ localIndex }) => localIndex));
    this.entryFlags = Int32Array.of(0, 0, ...plan.map(({ flags }) => flags));
    for (const [i, parent] of parents.entries()) {
      if (parent === undefined) continue;
      this.firstChild[parent] = (1 + distinct.indexOf(parent)) * SELECTORS;
      this.children[this.firstChild[parent] + (plan[i].path.at(-1) ?? 0)] = FIRST_ENTRY + i;
    }
  }

  classify(frame: Frame): void {
    const { layers, protocols, localIndexes, entryFlags } = this;
    layers.decode(frame.bytes, frame.start, frame.captured, frame.length);
    if (localIndexes.length === FIRST_ENTRY) return;
    const { saps, sourcePort, destinationPort } = layers;
    const isLlc = saps !== ABSENT;
    const base = this.childOf(ROOT, isLlc ? BaseLayer.Llc : layers.etherType === ABSENT ? ABSENT : BaseLayer.EtherType);
    const network = isLlc
      ? this.childOf(base, saps & 0xfe) || this.childOf(base, (saps >> 8) & 0xfe)
      : this.childOf(base, layers.etherType);
    const transport = this.childOf(network, layers.protocol);
    // If both ports are listed, the lower one is more likely the server's.
    const application =
      this.childOf(transport, Math.min(sourcePort, destinationPort)) ||
      this.childOf(transport, Math.max(sourcePort, destinationPort));
    protocols[Layer.Base] = localIndexes[base];
    protocols[Layer.Network] = localIndexes[network];
    protocols[Layer.Transport] = localIndexes[transport];
    protocols[Layer.Application] = localIndexes[application];
    this.flags = entryFlags[network] | entryFlags[transport] | entryFlags[application];
  }

  /** Where a protocol of the last frame starts in its DataView, or ABSENT if the frame is not of that protocol. */
  startOf(localIndex: number, frame: Frame): number {
    const { layers } = this;
    switch (this.protocols.indexOf(localIndex)) {
      case Layer.Base:
        return frame.start;
      case Layer.Network:
        return layers.network;
      case Layer.Transport:
        return layers.transport;
      case Layer.Application:
        return layers.payload;
      default:
        return ABSENT;
    }
  }

  private childOf(parent: number, selector: number): number {
    return selector === ABSENT ? NOWHERE : this.children[this.firstChild[parent] + selector];
  }
}
