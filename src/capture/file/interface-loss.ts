/**
 * The frames that one interface of a pcapng section has lost. Its packets tell the loss since the packet before, and
 * its statistics blocks tell the loss since the start. Both may mean the same frames, so the larger sum counts.
 */
export class InterfaceLoss {
  private byPackets = 0;
  private inInterface = 0;
  private inSystem = 0;
  private counted = 0;

  /** Both methods return how many lost frames are news. */
  addPacket(dropped: number): number {
    this.byPackets += dropped;
    return this.takeNews();
  }

  addStatistics(inInterface: number, inSystem: number): number {
    this.inInterface = Math.max(this.inInterface, inInterface);
    this.inSystem = Math.max(this.inSystem, inSystem);
    return this.takeNews();
  }

  private takeNews(): number {
    const before = this.counted;
    this.counted = Math.max(this.byPackets, this.inInterface + this.inSystem);
    return this.counted - before;
  }
}
