/** The data of one TCP segment or UDP datagram. The caller owns one, and fills it again for each packet. */
export class Payload {
  /** Borrowed until the call that is given it returns. */
  bytes: DataView = new DataView(new ArrayBuffer(0));
  start = 0;
  /** Where the captured part ends. It is above `start`. */
  end = 0;
  /** As it was sent. A snap length or IP fragmentation makes this more than `end - start`. */
  length = 0;
  isTcp = false;
  /** The flow's idea of its client may be wrong unless the flow `hasHandshake`. */
  isFromClient = false;
  hasHandshake = false;
  /** For TCP: the sequence number of its first octet. */
  sequence = 0;
  /** For a TCP client with a handshake: the sequence number of its first octet of data. */
  firstSequence = 0;
  /** For TCP: whether it starts below data that was seen before. It is a copy, or fills a gap. */
  isLate = false;
  clientPort = 0;
  serverPort = 0;
  /** The flow clock, in hundredths of a second. Compare two by their 32-bit difference. */
  ticks = 0;
}
