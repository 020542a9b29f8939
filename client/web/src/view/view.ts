// Where the camera is, apart from any scene.

/** A view in the plan's terms, as links carry it. */
export interface View {
  /** The point looked at. */
  x: number;
  y: number;
  /** Metres from it. */
  distance: number;
  /** Degrees clockwise from north. */
  heading: number;
  /** Degrees below the horizon. */
  pitch: number;
}

export function formatView({ x, y, distance, heading, pitch }: View): string {
  return [x, y, distance, heading, pitch].map((value) => Number(value.toFixed(1))).join(",");
}

export function parseView(text: string): View | undefined {
  const numbers = text.split(",").map(Number);
  if (numbers.length !== 5 || !numbers.every((n) => Math.abs(n) < 1e8)) return undefined;
  const [x, y, distance, heading, pitch] = numbers;
  return { x, y, distance, heading, pitch };
}
