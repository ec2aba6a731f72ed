import { FlowKey } from "./flow-key.ts";
import { ExchangeWord, type Outcome, type Side } from "./worker/flow-layout.ts";

/** What became of one request of a TCP or DNS client. */
export class Exchange extends FlowKey {
  get outcome(): Outcome {
    return this.words[this.at + ExchangeWord.Outcome];
  }

  /** For Answered and Abandoned. Either is a timeout only if this is longer than the reader allows. */
  get waitUs(): number {
    return this.words[this.at + ExchangeWord.WaitUs];
  }

  /** The RCODE of a DNS answer, and otherwise 0. */
  get responseCode(): number {
    return this.words[this.at + ExchangeWord.ResponseCode];
  }

  /** Of the side's frames with data since the flow's last exchange, as RMON counts frames: with header and FCS. */
  octets(side: Side): number {
    return this.words[this.at + ExchangeWord.ClientOctets + side];
  }
}
