// Draws marks over the picture, in pixels. They stay sharp and keep up with the pointer however slow
// the 3D picture is.

import type { Vector2, Vector3 } from "three";
import type { Stage } from "./stage";

export const INK = {
  plain: "#ffffff",
  selected: "#ffb224",
  preview: "#5aa9ff",
  refused: "#ff6369",
};
const SHADE = "rgb(13 16 21 / 0.8)";
const WIDEST_TAG = 60;

export class Pen {
  private readonly context: CanvasRenderingContext2D;

  constructor(
    readonly canvas: HTMLCanvasElement,
    private readonly stage: Stage,
  ) {
    const context = canvas.getContext("2d");
    if (!context) throw new Error("this browser has no 2D canvas");
    this.context = context;
  }

  clear(): void {
    const { canvas, context } = this;
    const { x, y } = this.stage.size.clone().multiplyScalar(devicePixelRatio).round();
    if (canvas.width !== x || canvas.height !== y) Object.assign(canvas, { width: x, height: y });
    context.resetTransform();
    context.clearRect(0, 0, x, y);
    context.scale(devicePixelRatio, devicePixelRatio);
    context.lineJoin = context.lineCap = "round";
    context.font = "500 12px system-ui, sans-serif";
    context.textBaseline = "middle";
  }

  /** Lines through points of the scene. `wash` tints what they enclose. */
  lines(lines: Vector3[][], ink: string, { width = 3, dashed = false, wash = false } = {}): void {
    const { context } = this;
    let whole = true;
    context.beginPath();
    for (const line of lines) {
      let down = false;
      for (const point of line) {
        const pixel = this.stage.toScreen(point);
        if (pixel && down) context.lineTo(pixel.x, pixel.y);
        else if (pixel) context.moveTo(pixel.x, pixel.y);
        down = !!pixel;
        whole &&= down;
      }
    }
    if (wash && whole) {
      context.fillStyle = `${ink}14`;
      context.fill("evenodd");
    }
    context.setLineDash(dashed ? [6, 7] : []);
    this.stroke(SHADE, width + 1.5);
    this.stroke(ink, width);
    context.setLineDash([]);
  }

  dot({ x, y }: Vector2, ink: string, radius: number): void {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.fillShape(ink);
  }

  arrow({ x, y }: Vector2, ink: string): void {
    const { context } = this;
    context.beginPath();
    for (const [dx, dy] of [
      [0, 0],
      [13, 9],
      [6.5, 10.5],
      [3, 16],
    ])
      context.lineTo(x + dx, y + dy);
    context.closePath();
    this.fillShape(ink);
  }

  /** Text beside a point, kept within the picture. */
  tag(at: Vector2, text: string, ink?: string, widest = WIDEST_TAG): void {
    const { context } = this;
    const shown = text.length > widest ? `${text.slice(0, widest)}…` : text;
    const width = context.measureText(shown).width + 12;
    const [x, y] = [Math.max(0, Math.min(at.x + 11, this.stage.size.x - width)), at.y + 9];
    context.beginPath();
    context.roundRect(x, y, width, 20, 5);
    context.fillStyle = ink ?? SHADE;
    context.fill();
    context.fillStyle = ink ? "#0d1015" : INK.plain;
    context.fillText(shown, x + 6, y + 10.5);
  }

  private fillShape(ink: string): void {
    this.stroke(SHADE, 3);
    this.context.fillStyle = ink;
    this.context.fill();
  }

  private stroke(ink: string, width: number): void {
    this.context.strokeStyle = ink;
    this.context.lineWidth = width;
    this.context.stroke();
  }
}
