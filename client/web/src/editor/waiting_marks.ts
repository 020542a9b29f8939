// Draws the edits that are waiting for the server, which the city itself cannot show yet.

import type { PlanPoint } from "../mirror";
import { INK, type Pen } from "../view/pen";
import type { Editor } from "./editor";

export function drawWaiting(pen: Pen, { edits, excerpt, intended, mirror, stage }: Editor): void {
  const shown = excerpt.records;
  const dot = (place: PlanPoint, ink: string): void => {
    const pixel = stage.toScreen(mirror.onGround(place));
    if (pixel) pen.dot(pixel, ink, 5);
  };
  const line = (places: (PlanPoint | undefined)[], ink: string): void =>
    pen.lines([places.flatMap((place) => (place ? mirror.onGround(place) : []))], ink, {
      dashed: true,
    });
  const [was, will] = [shown, intended].map(
    ({ nodes }) => new Map(nodes.map((node) => [node.id, node])),
  );
  const roads = new Map(intended.roads.map((road) => [road.id, road]));
  for (const road of shown.roads) {
    const ends = [road.nodeA, road.nodeB];
    if (!roads.has(road.id))
      line(
        ends.map((id) => was.get(id)),
        INK.refused,
      );
    else if (roads.get(road.id) !== road || ends.some((id) => was.get(id) !== will.get(id)))
      line(
        ends.map((id) => will.get(id)),
        INK.preview,
      );
  }
  for (const node of shown.nodes) if (!will.has(node.id)) dot(node, INK.refused);
  intended.cells.forEach((cell, index) => {
    const pixel =
      cell !== shown.cells[index] && cell.anchor && stage.toScreen(mirror.onGround(cell.anchor));
    if (pixel) pen.tag(pixel, "Change waiting", INK.preview);
  });
  for (const edit of edits.ahead) {
    const points =
      edit.case === "addChain" ? edit.value.points : edit.case === "addNode" ? [edit.value] : [];
    const places = (points ?? []).map(({ x = 0, y = 0 }) => ({ x, y }));
    line(places, INK.preview);
    for (const place of places) dot(place, INK.preview);
  }
}
