// Calls every function of the addon that its argument names. It needs a network namespace of its own with the cable
// "mirror", a scratch folder to run in, and --expose-gc.
const assert = require("node:assert/strict");
const { closeSync, openSync, readdirSync, writeSync } = require("node:fs");
const { errno } = require("node:os").constants;

const native = require(process.argv[2]);
const notCalled = new Set(Object.keys(native));
const addon = new Proxy(
  {},
  {
    get:
      (_, name) =>
      (...values) => {
        const result = native[name](...values);
        notCalled.delete(name);
        return result;
      },
  },
);

const openDescriptors = () => readdirSync("/proc/self/fd").length;
const fails = (name, call) => assert.throws(call, { errno: -errno[name] });
const words = (...values) => Int32Array.from(values).buffer;
const indexOf = (name) => new Int32Array(addon.queryLink(name))[5];
const [port, far] = [indexOf("mirror"), indexOf("mirror-far")];
const BLOCK = 1 << 16;
const NO_FD = 9999;
const MUTED = 4;
const RETURN = 6;

function rings() {
  const ring = addon.openRing(port, 0, BLOCK, 2, 1);
  const other = addon.openRing(port, 3, BLOCK, 1, 1);
  const octets = new Uint8Array(ring.memory);
  for (const size of [14, 60, 9014]) addon.sendFrame(far, new Uint8Array(size).fill(0xab).buffer);
  assert.equal(addon.waitForInput(words(-1, ring.fd), 30_000), 2);
  assert(octets.includes(0xab));
  assert(addon.takeDrops(ring.fd) < 3);
  addon.clearError(ring.fd);

  // A ring must never be unmapped while its memory can still be read.
  for (const memory of [new ArrayBuffer(8), other.memory]) assert.throws(() => addon.closeRing(ring.handle, memory));
  assert(octets.includes(0xab));
  for (const { handle, memory } of [ring, other, ring]) addon.closeRing(handle, memory);
  assert.equal(octets.length, 0);

  // These mappings are left to the garbage collector. The socket outlasts them.
  const { fd } = addon.openRing(port, MUTED, BLOCK, 1, 1);
  assert.equal(addon.mapRing(fd, BLOCK).memory.byteLength, BLOCK);
  addon.joinFanout(fd, 7);
  fails("EALREADY", () => addon.joinFanout(fd, 7));
  addon.steerFanout(fd, words(RETURN, 0));
  for (const program of [words(RETURN, -1), words()]) addon.setSocketFilter(fd, program);
  for (const size of [7, 1 << 20]) fails("EINVAL", () => addon.setSocketFilter(fd, new ArrayBuffer(size)));
  addon.makePromiscuous(fd, far);
  fails("ENODEV", () => addon.makePromiscuous(fd, 9999));
  for (const size of [0, 7, 1 << 20]) fails("EINVAL", () => addon.steerFanout(fd, new ArrayBuffer(size)));
  addon.closeSocket(fd);
  fails("EBADF", () => addon.mapRing(NO_FD, BLOCK));
  for (const size of [0, 100, 9 << 20]) addon.adviseHugePages(new Uint8Array(new SharedArrayBuffer(size)));
  fails("ENODEV", () => addon.openRing(9999, 0, BLOCK, 1, 1));
  for (const [size, count] of [
    [0, 1],
    [-1, 1],
    [BLOCK + 1, 1],
    [BLOCK, 0],
  ])
    fails("EINVAL", () => addon.openRing(port, 0, size, count, 1));
  for (const size of [0, 13]) fails("EINVAL", () => addon.sendFrame(far, new ArrayBuffer(size)));
  fails("EMSGSIZE", () => addon.sendFrame(far, new ArrayBuffer(1 << 20)));
  fails("ENXIO", () => addon.sendFrame(-1, new ArrayBuffer(60)));
  for (const name of ["takeDrops", "clearError", "lockFile", "closeSocket"]) fails("EBADF", () => addon[name](NO_FD));
}

function waiting() {
  const [waker, watch] = [addon.openWaker(), addon.openLinkWatch()];
  writeSync(waker, BigUint64Array.of(1n));
  // Only the first eight count.
  assert.equal(addon.waitForInput(words(...Array(1000).fill(waker)), 0), 0xff);
  for (const size of [0, 3]) assert.equal(addon.waitForInput(new ArrayBuffer(size), 0), 0);
  for (const fd of [waker, watch]) closeSync(fd);
}

function links() {
  assert.equal(new Int32Array(addon.queryLinkAt(far, -1))[5], far);
  fails("ENODEV", () => addon.queryLinkAt(9999, -1));
  fails("EINVAL", () => addon.queryLinkAt(far, 9999));
  const ETHTOOL_GLINK = 0x0a;
  const command = words(ETHTOOL_GLINK, 0);
  addon.ethtool("mirror", command);
  assert.equal(new Int32Array(command)[1], 1);
  fails("EFAULT", () => addon.ethtool("mirror", new ArrayBuffer(0)));
  for (const call of [(name) => addon.queryLink(name), (name) => addon.ethtool(name, command)]) {
    fails("ENODEV", () => call("x".repeat(15)));
    for (const name of ["x".repeat(16), "é".repeat(8), "x".repeat(1 << 20)]) assert.throws(() => call(name), TypeError);
  }
}

function locks() {
  const [first, second] = [openSync("lock", "w"), openSync("lock", "w")];
  addon.lockFile(first);
  fails("EAGAIN", () => addon.lockFile(second));
  for (const fd of [first, second]) closeSync(fd);
}

function users() {
  for (const name of ["root", "0"]) assert.deepEqual([...new Uint32Array(addon.findUser(name))], [0, 0]);
  for (const name of ["no one", "4294967296", "9".repeat(255)])
    assert.equal(addon.findUser(name), undefined, `"${name}"`);
  assert.throws(() => addon.findUser("x".repeat(256)), TypeError);
}

function filters() {
  for (const text of ["", "ip protochain 6", "tcp".padEnd(65_535)]) assert(addon.compileFilter(text).byteLength >= 8);
  for (const text of ["tcp and", "(".repeat(60_000), "ip[0] / 0 = 1"])
    assert.throws(() => addon.compileFilter(text), Error);
  assert.throws(() => addon.compileFilter("tcp".padEnd(65_536)), TypeError);
}

/** Each argument in turn, as each value of another type. */
function wrongTypes() {
  const ring = addon.openRing(port, 0, BLOCK, 1, 1);
  const bytes = new ArrayBuffer(64);
  const calls = {
    openRing: [port, 0, BLOCK, 1, 1],
    closeRing: [ring.handle, ring.memory],
    mapRing: [NO_FD, BLOCK],
    makePromiscuous: [NO_FD, port],
    setSocketFilter: [NO_FD, bytes],
    queryLinkAt: [port, -1],
    joinFanout: [NO_FD, 1],
    steerFanout: [NO_FD, bytes],
    closeSocket: [NO_FD],
    adviseHugePages: [new Uint8Array(8)],
    takeDrops: [NO_FD],
    clearError: [NO_FD],
    waitForInput: [bytes, 0],
    queryLink: ["mirror"],
    sendFrame: [far, bytes],
    ethtool: ["mirror", bytes],
    lockFile: [NO_FD],
    findUser: ["root"],
    boundCapabilities: [-1],
    keepCapabilities: [-1],
    compileFilter: ["tcp"],
  };
  const values = [
    undefined,
    null,
    true,
    1,
    1n,
    "1",
    Symbol(),
    {},
    [],
    rings,
    bytes,
    new Uint8Array(8),
    new SharedArrayBuffer(8),
    ring.handle,
  ];
  const typeOf = (value) => (value === ring.handle ? "handle" : Object.prototype.toString.call(value));
  for (const [name, right] of Object.entries(calls)) {
    assert.throws(() => addon[name](), TypeError, name);
    for (const [place, proper] of right.entries()) {
      for (const wrong of values.filter((value) => typeOf(value) !== typeOf(proper))) {
        assert.throws(() => addon[name](...right.with(place, wrong)), TypeError, `${name}, ${place}: ${typeOf(wrong)}`);
      }
    }
  }
  addon.closeRing(ring.handle, ring.memory);
}

function capabilities() {
  addon.boundCapabilities(0);
  addon.keepCapabilities(0);
  fails("EPERM", () => addon.openRing(port, 0, BLOCK, 1, 1));
  fails("EPERM", () => addon.sendFrame(far, new ArrayBuffer(60)));
}

function sockets() {
  addon.denySockets();
  fails("EPERM", () => addon.openLinkWatch());
}

async function main() {
  const before = openDescriptors();
  for (const step of [rings, waiting, links, locks, users, filters, wrongTypes, capabilities, sockets]) step();
  for (let round = 0; round < 3; round++) {
    await new Promise(setImmediate);
    gc();
  }
  const leakedDescriptors = openDescriptors() - before;
  console.log(JSON.stringify({ notCalled: [...notCalled], leakedDescriptors }));
}

void main();
