// Walks the streets at eye height.

import type { Editor } from "../editor/editor";
import { notify } from "../ui/notices";
import { Walker } from "../view/walker";
import { lookDrag } from "./look_drag";
import type { Drag, Pointer, Tool } from "./tool";

/** By their places on the keyboard: forward, to the right, and turning right. */
const KEYS: Record<string, [number, number, number] | undefined> = {
  KeyW: [1, 0, 0],
  KeyS: [-1, 0, 0],
  KeyA: [0, -1, 0],
  KeyD: [0, 1, 0],
  ArrowUp: [1, 0, 0],
  ArrowDown: [-1, 0, 0],
  ArrowLeft: [0, 0, -1],
  ArrowRight: [0, 0, 1],
};
const METRES_A_SECOND = { walking: 5, running: 20 };
const DEGREES_A_SECOND = 90;
/** Seconds: the stride of a tap at a key, and the most that a slow frame makes up for. */
const [FIRST_STRIDE, LONGEST_STRIDE] = [0.05, 0.2];
const METRES_A_WHEEL_PIXEL = 0.03;

export class WalkTool implements Tool {
  readonly name = "Walk";
  readonly icon = "walk";
  readonly key = "w";
  readonly hint =
    "Drag to look, and click to go there. WASD or the arrows walk; Shift runs; Esc ends.";

  private readonly walker: Walker;
  private readonly held = new Set<string>();
  private running = false;
  private striding = false;

  /** `ended` is called when something else has taken the camera. */
  constructor(
    private readonly editor: Editor,
    ended: (tool: Tool) => void,
  ) {
    const { mirror, stage } = editor;
    this.walker = new Walker(mirror, stage.rig);
    stage.rig.controls.addEventListener("change", () => this.walker.walking || ended(this));
    // The ground may have been changed underfoot.
    mirror.addEventListener("commit", ({ changed }) => {
      if (changed.length > 0 && this.walker.walking) this.walker.step(0, 0);
    });
    const wheel = (event: WheelEvent): void => {
      if (this.walker.walking) this.walker.step(-event.deltaY * METRES_A_WHEEL_PIXEL, 0);
    };
    stage.canvas.addEventListener("wheel", wheel, { passive: true });
    addEventListener("keyup", ({ code, shiftKey }) => {
      this.held.delete(code);
      this.running = shiftKey;
    });
    addEventListener("blur", () => this.held.clear());
  }

  enter(): boolean {
    const stands = this.walker.start();
    if (!stands) notify("There is no open ground here to stand on.");
    return stands;
  }

  leave(): void {
    this.held.clear();
    this.walker.stop();
  }

  click({ ground }: Pointer): void {
    if (ground) this.walker.goTo(ground);
  }

  grab(pointer: Pointer): Drag {
    return lookDrag(this.editor.stage, pointer);
  }

  keydown({ code, shiftKey }: KeyboardEvent): boolean {
    this.running = shiftKey;
    if (!KEYS[code]) return false;
    if (this.held.has(code)) return true;
    this.held.add(code);
    // At once, since a tap can be over before the next frame.
    this.stride(FIRST_STRIDE);
    if (!this.striding) this.strideEachFrame();
    return true;
  }

  private stride(seconds: number): void {
    const [forward, right, turn] = [0, 1, 2].map((axis) =>
      Math.sign([...this.held].reduce((sum, code) => sum + (KEYS[code]?.[axis] ?? 0), 0)),
    );
    const metres = seconds * METRES_A_SECOND[this.running ? "running" : "walking"];
    if (turn) this.editor.stage.rig.turn(turn * seconds * DEGREES_A_SECOND, 0);
    if (forward || right) this.walker.step(forward * metres, right * metres);
  }

  private strideEachFrame(): void {
    this.striding = this.held.size > 0;
    if (!this.striding) return;
    const since = performance.now();
    requestAnimationFrame(() => {
      this.stride(Math.min(LONGEST_STRIDE, (performance.now() - since) / 1000));
      this.strideEachFrame();
    });
  }
}
