// Reads a message from JSON as people write it, by the same rules as `citygen`: in any Unicode
// encoding, with comments, and with choices written short and in any case.

import {
  type DescEnum,
  type DescMessage,
  fromJson,
  type JsonValue,
  type MessageShape,
} from "@bufbuild/protobuf";

/** A string, a comment or a number. */
const TOKEN = /"(?:[^"\\]|\\.)*"|\/\/[^\r\n]*|\/\*[^]*?\*\/|-?\d[\d.eE+-]*/g;

export function parseLooseJson<Desc extends DescMessage>(
  schema: Desc,
  source: Uint8Array | string,
): MessageShape<Desc> {
  const text = typeof source === "string" ? source : decodeText(source);
  const strict = text.replace(TOKEN, (token) => {
    if (token.startsWith("/")) return token.replace(/[^\n]/g, " ");
    // As a number, a 64-bit seed or id would lose its last digits.
    return /^-?\d{16,}$/.test(token) ? `"${token}"` : token;
  });
  const value = JSON.parse(strict) as JsonValue;
  checkNoRepeats(strict);
  return fromJson(schema, spelledOut(schema, value));
}

/** Of two members with one name, a parser keeps only the last. The text must be JSON. */
function checkNoRepeats(text: string): void {
  const open: Set<string>[] = [];
  for (const [token, quoted, colon] of text.matchAll(/("(?:[^"\\]|\\.)*")(\s*:)?|[{}]/g)) {
    if (token === "{") open.push(new Set());
    if (token === "}") open.pop();
    if (!colon) continue;
    const name = JSON.parse(quoted) as string;
    const field = name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
    const seen = open[open.length - 1];
    if (seen.has(field)) throw new Error(`${quoted} is given twice in one object; keep one`);
    seen.add(field);
  }
}

/** The text must have a byte-order mark, or start with an ASCII character. */
function decodeText(bytes: Uint8Array): string {
  const [a, b, c, d] = bytes;
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const letters = Array.from({ length: bytes.length >> 2 }, (_, i) =>
      String.fromCodePoint(view.getUint32(4 * i, a !== 0)),
    );
    return letters.join("").replace(/^\ufeff/, "");
  }
  const encoding =
    a === 0xfe || a === 0 ? "utf-16be" : a === 0xff || b === 0 ? "utf-16le" : "utf-8";
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

/** What it does not understand, it leaves for the strict reader to refuse. */
function spelledOut(type: DescMessage | DescEnum, value: JsonValue): JsonValue {
  if (Array.isArray(value)) return value.map((item) => spelledOut(type, item));
  if (type.kind === "enum") {
    if (typeof value !== "string") return value;
    const given = value.toUpperCase().replaceAll("-", "_");
    const prefix = type.values[0].name.replace(/[^_]*$/, "");
    return type.values.find(({ name }) => name === given || name === prefix + given)?.name ?? value;
  }
  if (typeof value !== "object" || value === null) return value;
  for (const field of type.fields) {
    const inner = field.message ?? field.enum;
    if (!inner || field.fieldKind === "map") continue;
    for (const key of new Set([field.name, field.jsonName])) {
      if (key in value) value[key] = spelledOut(inner, value[key]);
    }
  }
  return value;
}
