// A baseline: the MAC tables as one would first write them in Node, with the pcap package and Maps. Prints their sums.
const pcap = require("pcap");

const FCS_SIZE = 4;
const hosts = new Map();
const conversations = new Map();

function rowOf(table, key) {
  let row = table.get(key);
  if (!row) {
    row = { outFrames: 0, outOctets: 0, inFrames: 0, inOctets: 0 };
    table.set(key, row);
  }
  return row;
}

const session = pcap.createOfflineSession(process.argv[2]);

session.on("packet", ({ buf, header }) => {
  const octets = header.readUInt32LE(12) + FCS_SIZE;
  const sender = rowOf(hosts, buf.toString("latin1", 6, 12));
  sender.outFrames++;
  sender.outOctets += octets;
  const receiver = rowOf(hosts, buf.toString("latin1", 0, 6));
  receiver.inFrames++;
  receiver.inOctets += octets;
  const conversation = rowOf(conversations, buf.toString("latin1", 0, 12));
  conversation.outFrames++;
  conversation.outOctets += octets;
});

session.on("complete", () => {
  const total = (table, field) => [...table.values()].reduce((sum, row) => sum + row[field], 0);
  console.log(`${total(conversations, "outFrames")} frames, ${total(hosts, "inOctets")} octets`);
  console.log(`${hosts.size} hosts, ${conversations.size} conversations`);
});
