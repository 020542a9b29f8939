// The server's refusals and notes, in the editor's own terms: controls, not fields and flags.

import { Code, ConnectError } from "@connectrpc/connect";
import { type ErrorDetail, ErrorDetailSchema, ErrorReason } from "../../gen/citygen/v1/error_pb";
import { isTransient } from "../mirror/client";
import { formatName } from "./format";

/** The recipe's fields that an option of `citygen new` sets, where its name does not tell. */
const FIELDS_OF_FLAG: Record<string, string[] | undefined> = {
  bbox: ["roads.bounds"],
  "byte-order": ["terrain.height_map.raw.byte_order"],
  centre: ["terrain.georeference"],
  classes: ["roads.classes"],
  "contours-layer": ["terrain.contours.layer"],
  "elevation-field": ["terrain.contours.elevation_field"],
  encoding: ["terrain.height_map.encoding"],
  "height-unit": ["terrain.height_map.unit", "terrain.contours.unit"],
  heights: ["terrain.height_map.heights"],
  "index-height": ["terrain.contour_drawing.index_heights"],
  interval: ["terrain.contour_drawing.interval"],
  "model-turn": ["turn"],
  "model-unit": ["unit"],
  "model-up": ["up"],
  "raw-columns": ["terrain.height_map.raw.columns"],
  "raw-type": ["terrain.height_map.raw.sample_type"],
  "river-spacing": ["terrain.water.rivers.spacing"],
  "river-width": ["terrain.water.rivers.width"],
  "roads-layer": ["roads.layer"],
  "terrain-size": ["terrain.height_map.size", "terrain.contour_drawing.size"],
  tile: ["terrain.height_map.tile"],
  "water-layer": ["terrain.water.mask_layer"],
  "water-level": ["terrain.water.level"],
  "water-size": ["terrain.water.mask_size"],
};

/** A flag with any placeholder for its value, or a field's path. */
const MENTION =
  /--([a-z][a-z-]*)(?: [A-Z]+[:/,][A-Z:/,]*[A-Z]| [\w-]+(?:\|[\w-]+)+)?|\b(?:terrain|roads|junctions|buildings)(?:\.[a-z][A-Za-z]+)+/g;
const QUOTED = /("(?:[^"\\]|\\.)*")/;

export function detailOf(error: unknown): ErrorDetail | undefined {
  return ConnectError.from(error).findDetails(ErrorDetailSchema).at(0);
}

export function reasonOf(error: unknown): string {
  const text = wordingOf(error);
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The paths of the fields that a refusal is about, with the protos' own names. */
export function fieldsOf(error: unknown): string[] {
  const { field = "", description = "" } = detailOf(error) ?? {};
  const plain = description.split(QUOTED).filter((_, index) => index % 2 === 0);
  const mentions = [...plain.join(" ").matchAll(MENTION)];
  return [pathOf(field), ...mentions.flatMap(([text, flag]) => fieldsNamed(text, flag))];
}

/** What is in quotes is a user's text, and stays as it is. */
export function inEditorTerms(text: string): string {
  const reword = (plain: string): string =>
    plain
      .replace(/ ?\([^()]*\)/g, (aside) => (aside.match(MENTION) ? "" : aside))
      .replace(MENTION, (text, flag?: string) => `“${labelOf(fieldsNamed(text, flag)[0])}”`)
      .replace(/ revision \d+:/, ":");
  return text
    .split(QUOTED)
    .map((part, index) => (index % 2 === 0 ? reword(part) : part))
    .join("");
}

function wordingOf(error: unknown): string {
  const { code, rawMessage } = ConnectError.from(error);
  if (!(error instanceof ConnectError)) return rawMessage;
  if (code === Code.Unauthenticated)
    return /not known/.test(rawMessage) ? "that token is not known." : "this server needs a token.";
  const detail = detailOf(error);
  if (!detail)
    return isTransient(error) ? "the server cannot be reached." : inEditorTerms(rawMessage);
  if (code === Code.PermissionDenied) return "your token does not allow that.";
  if (detail.reason === ErrorReason.MISSING_FILE && detail.name)
    return `the city needs ${detail.name}: choose that file too`;
  const text = inEditorTerms(detail.description);
  if (detail.reason === ErrorReason.LIMIT) return `that is too much for this server: ${text}`;
  const label = labelOf(pathOf(detail.field));
  return ["", "Id", "Node"].includes(label) ? text : `${label}: ${text}`;
}

function fieldsNamed(text: string, flag?: string): string[] {
  return flag ? (FIELDS_OF_FLAG[flag] ?? [flag.replaceAll("-", "_")]) : [pathOf(text)];
}

function pathOf(jsonPath: string): string {
  return jsonPath.replace(/\[\d+\]/g, "").replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

function labelOf(path: string): string {
  return formatName(path.replace(/.*\./, ""));
}
