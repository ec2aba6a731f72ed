// A SET as the log shows it.
import type { ManagedObject, ObjectTree } from "../tree/object-tree.ts";
import { toPlain } from "../tree/saved.ts";
import { decodeValue, type Element, unlessMalformed } from "../wire/ber-reader.ts";
import { ErrorStatus } from "../wire/error-status.ts";
import { formatOid } from "../wire/oid.ts";
import type { RawVarbind, RequestPdu } from "../wire/pdu.ts";
import type { Answer } from "./responder.ts";

const MAX_VALUE_LENGTH = 80;
/** Of a SET that was carried out, all are listed. */
const MAX_REFUSED_LISTED = 16;

function valueText(object: ManagedObject, element: Element): string {
  if (object.secret) return "(secret)";
  const value = element.tag === object.tag ? unlessMalformed(() => decodeValue(element)) : undefined;
  if (!value) return "(of the wrong type)";
  const plain = toPlain(value);
  const text = typeof plain === "object" ? `0x${plain.hex}` : JSON.stringify(plain);
  return text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}...` : text;
}

function assignment(tree: ObjectTree, { oid, element }: RawVarbind): string {
  const object = tree.find(oid);
  // The value for an unknown object may be a secret that was meant for another.
  if (!object) return formatOid(oid);
  const name = [object.name, ...oid.slice(object.oid.length)].join(".");
  return object.stage ? `${name} = ${valueText(object, element)}` : name;
}

export function describeSet(tree: ObjectTree, { varbinds }: RequestPdu, answer: Answer): string {
  const { status, errorIndex, reason } = answer;
  const listed = status === ErrorStatus.NoError ? varbinds : varbinds.slice(0, MAX_REFUSED_LISTED);
  const rest = listed.length < varbinds.length ? ` and ${varbinds.length - listed.length} more` : "";
  const statusName = ErrorStatus[status].replace(/^./, (letter) => letter.toLowerCase());
  const outcome = statusName + (errorIndex > 0 ? ` at ${errorIndex}` : "") + (reason ? ` (${reason})` : "");
  return `${listed.map((varbind) => assignment(tree, varbind)).join(", ")}${rest}: ${outcome}`;
}
