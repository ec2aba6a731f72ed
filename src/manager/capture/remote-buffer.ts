// A channel with its filters and its capture buffers, on the agent.
import { MS_PER_TICK } from "../../clock/clock.ts";
import { Failure } from "../../failure.ts";
import { bufferControl, captureBuffer } from "../../features/rmon/capture/capture-mib.ts";
import { channel, filter } from "../../features/rmon/filter/filter-mib.ts";
import { INTEGER32_MAX } from "../../snmp/smi/syntax.ts";
import { type Oid, startsWith } from "../../snmp/wire/oid.ts";
import { isException, type Value, type Varbind } from "../../snmp/wire/value.ts";
import { Refused } from "../failures.ts";
import { ACTIVE, numberIn, oidOf, settingsOf, statusOid, textIn, ticksBetween, UP_TIME } from "../objects.ts";
import type { OwnRows } from "../own-rows.ts";
import type { Session } from "../session.ts";
import { SetupLost } from "../supervise.ts";
import type { Conditions } from "./conditions.ts";
import { type Buffers, type Download, MAX_HEAD } from "./downloader.ts";
import { filterPlans } from "./filter-plans.ts";

/** captureBufferIndex runs from 1 to this, and then from 1 again. */
const LAST_INDEX = INTEGER32_MAX;
const HALFWAY = 2 ** 30;
const TIME_WRAP_MS = 2 ** 31;
const MIN_BUFFER = 4096;

export function indexAfter(index: number, steps: number): number {
  return ((index - 1 + steps) % LAST_INDEX) + 1;
}

interface Contents {
  /** The lowest index in the buffer, and the lowest above HALFWAY. */
  readonly lowest?: number;
  readonly lowestInUpperHalf?: number;
  readonly count: number;
}

/** Of the frames from index `next` on: how many the buffer has dropped, and how many after those it holds. */
export function backlog(
  { lowest, lowestInUpperHalf, count }: Contents,
  next: number,
): { dropped: number; held: number } {
  if (lowest === undefined) return { dropped: 0, held: 0 };
  const oldest = lowest === 1 ? (lowestInUpperHalf ?? lowest) : lowest;
  const ahead = (indexAfter(oldest, count) - next + LAST_INDEX) % LAST_INDEX;
  // The agent need not read the indexes and the count at one moment, so the end can seem to have moved back.
  if (ahead > HALFWAY) return { dropped: 0, held: 0 };
  return { dropped: Math.max(ahead - count, 0), held: Math.min(ahead, count) };
}

interface BufferRequest {
  readonly ifIndex: number;
  readonly conditions: Conditions;
  /** 0 for whole frames. */
  readonly sliceSize: number;
  readonly octets: number;
}

async function addFilters(rows: OwnRows, channelIndex: number, conditions: Conditions): Promise<boolean> {
  let refusal: Refused | undefined;
  const before = rows.count;
  for (const plan of filterPlans(conditions)) {
    try {
      await rows.addAll(
        filter,
        plan.map((columns) => ({ channelIndex, ...columns })),
      );
      return refusal === undefined;
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      refusal = error;
      await rows.remove(before);
    }
  }
  throw refusal;
}

/** An agent should grant less than is asked for, but some refuse instead. */
async function addBuffer(rows: OwnRows, channelIndex: number, request: BufferRequest): Promise<number> {
  const { sliceSize: captureSliceSize, octets: maxOctetsRequested } = request;
  try {
    const settings = { channelIndex, fullAction: "wrapWhenFull", captureSliceSize, maxOctetsRequested } as const;
    return (await rows.addAll(bufferControl, [settings]))[0];
  } catch (error) {
    if (!(error instanceof Refused) || maxOctetsRequested < 4 * MIN_BUFFER) throw error;
    return addBuffer(rows, channelIndex, { ...request, octets: maxOctetsRequested >> 2 });
  }
}

async function grantedTo(session: Session, index: number): Promise<number | undefined> {
  return numberIn((await session.get([oidOf(bufferControl, "maxOctetsGranted", index)]))[0]);
}

/** It is as large as the other, so that it holds the heads of any backlog. Undefined if the agent has no room for it. */
async function addHeadBuffer(
  session: Session,
  rows: OwnRows,
  channelIndex: number,
  request: BufferRequest,
): Promise<number | undefined> {
  const before = rows.count;
  try {
    const sliceSize = Math.min(request.sliceSize || MAX_HEAD, MAX_HEAD);
    const index = await addBuffer(rows, channelIndex, { ...request, sliceSize });
    if ((await grantedTo(session, index)) !== 0) return index;
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
  }
  await rows.remove(before);
  return undefined;
}

export class RemoteBuffer implements Buffers {
  private upTime = 0;
  private turnOnTime: number | undefined;
  /** On our clock, in milliseconds since 1970. */
  private turnedOnAt = 0;

  private constructor(
    private readonly session: Session,
    private readonly owner: string,
    private readonly channelIndex: number,
    readonly index: number,
    readonly kept: number,
    readonly headIndex: number | undefined,
  ) {}

  /** It is capturing when this returns. */
  static async start(
    session: Session,
    rows: OwnRows,
    request: BufferRequest,
    warn: (message: string) => void,
  ): Promise<RemoteBuffer> {
    const { ifIndex, conditions, octets } = request;
    const [channelIndex] = await rows.addAll(channel, [{ ifIndex, acceptType: "acceptMatched", dataControl: "off" }]);
    if (!(await addFilters(rows, channelIndex, conditions))) {
      warn(`${session.name} takes too few filters, so more frames are downloaded and sorted out here`);
    }
    const index = await addBuffer(rows, channelIndex, request);
    const granted = (await grantedTo(session, index)) ?? octets;
    if (granted === 0) throw new Failure(`${session.name} has no capture memory left (see its bufferControlTable)`);
    if (granted > 0 && granted < octets) warn(`${session.name} grants a buffer of only ${granted} octets`);
    const headIndex = await addHeadBuffer(session, rows, channelIndex, request);
    const kept = request.sliceSize || Number.POSITIVE_INFINITY;
    const buffer = new RemoteBuffer(session, rows.owner, channelIndex, index, kept, headIndex);
    await buffer.turn("on");
    await buffer.readClock();
    return buffer;
  }

  turn(dataControl: "on" | "off"): Promise<void> {
    return this.session.set(settingsOf(channel, this.channelIndex, { dataControl }));
  }

  /** Throws SetupLost. It is one GETNEXT, so that the indexes and the count are of nearly the same moment. */
  async contents(): Promise<Contents> {
    const frames = oidOf(captureBuffer, "index", this.index);
    const instances = [
      oidOf(bufferControl, "capturedPackets", this.index),
      oidOf(bufferControl, "owner", this.index),
      oidOf(bufferControl, "turnOnTime", this.index),
      statusOid(channel, this.channelIndex),
      UP_TIME,
    ];
    const [low, high, ...found] = await this.session.next([frames, [...frames, HALFWAY], ...instances.map(justBefore)]);
    const [count, owner, turnOnTime, channelStatus, upTime] = found.map((each, position) =>
      under(instances[position], each),
    );
    const now = numberIn(upTime) ?? this.upTime;
    const isOurs = textIn(owner) === this.owner && numberIn(channelStatus) === ACTIVE;
    if (!isOurs || numberIn(turnOnTime) !== this.turnOnTime || ticksBetween(this.upTime, now) < 0)
      throw new SetupLost();
    this.upTime = now;
    const [lowest, lowestInUpperHalf] = [low, high].map((each) => under(frames, each) && each.oid.at(-1));
    return { lowest, lowestInUpperHalf, count: numberIn(count) ?? 0 };
  }

  /** In microseconds since 1970. */
  timeOf({ milliseconds, nanoseconds }: Download): number {
    const wraps = Math.max(Math.round((Date.now() - this.turnedOnAt - milliseconds) / TIME_WRAP_MS), 0);
    return 1000 * (this.turnedOnAt + wraps * TIME_WRAP_MS + milliseconds) + Math.floor(nanoseconds / 1000);
  }

  private async readClock(): Promise<void> {
    const askedAt = Date.now();
    const times = await this.session.get([UP_TIME, oidOf(bufferControl, "turnOnTime", this.index)]);
    const [upTime, turnOnTime] = times.map(numberIn);
    const age = upTime === undefined || turnOnTime === undefined ? 0 : MS_PER_TICK * ticksBetween(turnOnTime, upTime);
    this.turnedOnAt = Math.round((askedAt + Date.now()) / 2) - age;
    this.turnOnTime = turnOnTime;
    this.upTime = upTime ?? 0;
  }
}

/** What to give GETNEXT for an instance whose index is one number. */
function justBefore(instance: Oid): Oid {
  const [column, index] = [instance.slice(0, -1), instance[instance.length - 1]];
  return index === 0 ? column : [...column, index - 1];
}

function under(prefix: Oid, { oid, value }: Varbind): Value | undefined {
  return startsWith(oid, prefix) && !isException(value) ? value : undefined;
}
