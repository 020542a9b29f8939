// Holds the tools, and shares the pointer between the one in hand and the camera.

import { EventDispatcher, Vector2 } from "three";
import type { Editor } from "../editor/editor";
import { INK, type Pen } from "../view/pen";
import { eraseTool, nodeTool } from "./click_tools";
import { lookDrag } from "./look_drag";
import { RoadTool } from "./road_tool";
import { SelectTool } from "./select_tool";
import type { Drag, Pointer, Tool } from "./tool";
import { WalkTool } from "./walk_tool";

/** A press that strays less than this is a click. */
const CLICK_PIXELS = 4;
/** How far from a node a finger may land and still take it. */
const FINGER_PIXELS = 22;

export class Toolbox extends EventDispatcher<{ change: object }> {
  readonly tools: Tool[];
  tool: Tool;
  private press?: { pointer: Pointer; button: number; moved: boolean; drag?: Drag };
  private hovered?: Pointer;

  /** `surface` holds the stage's canvas, and so hears of a press before the camera does. */
  constructor(
    private readonly editor: Editor,
    private readonly surface: HTMLElement,
  ) {
    super();
    this.tool = new SelectTool(editor);
    const editing = [
      nodeTool(editor),
      new RoadTool(editor, "road"),
      new RoadTool(editor, "chain"),
      eraseTool(editor),
    ];
    const walk = new WalkTool(editor, (tool) => tool === this.tool && this.choose(this.tools[0]));
    this.tools = [this.tool, ...(editor.session.canEdit ? editing : []), walk];
    surface.addEventListener("pointerdown", (event) => this.down(event), { capture: true });
    surface.addEventListener("pointermove", (event) => this.move(event));
    surface.addEventListener("pointerup", (event) => this.up(event));
    surface.addEventListener("pointercancel", () => this.escape());
    surface.addEventListener("pointerleave", () => this.hover(undefined));
    editor.stage.rig.controls.addEventListener("change", () => (this.hovered = undefined));
  }

  choose(tool: Tool): void {
    const old = this.tool;
    old.cancel?.();
    if (tool === old || tool.enter?.() === false) return this.editor.stage.tick();
    this.tool = tool;
    old.leave?.();
    this.hover(this.hovered);
    this.dispatchEvent({ type: "change" });
  }

  /** Backs out by one step: of a drag, of a chain, of a tool, of the selection. */
  escape(): void {
    const { press } = this;
    this.press = undefined;
    if (press) press.drag?.cancel();
    else if (!this.tool.cancel?.()) {
      if (this.tool === this.tools[0]) this.editor.selection.set([]);
      else this.choose(this.tools[0]);
    }
    this.editor.stage.tick();
  }

  /** Undo in the middle of a drag backs out of it. */
  reverse(kind: "undo" | "redo"): void {
    if (this.press?.drag) return this.escape();
    if (!this.tool.reverse?.(kind)) this.editor.reverse(kind);
    this.editor.stage.tick();
  }

  draw(pen: Pen): void {
    const { handle } = this.hovered ?? {};
    if (handle && !this.press?.moved) pen.dot(handle.pixel, INK.selected, 6);
    this.tool.draw?.(pen);
  }

  private pixelOf({ clientX, clientY }: PointerEvent): Vector2 {
    const { left, top } = this.surface.getBoundingClientRect();
    return new Vector2(clientX - left, clientY - top);
  }

  private pointerOf(event: PointerEvent): Pointer {
    const pixel = this.pixelOf(event);
    const { stage, handles } = this.editor;
    // A drag goes by the ground, and the buildings near it change at every step.
    const building = this.press?.drag ? undefined : stage.buildingAt(pixel);
    return {
      pixel,
      ground: building ?? stage.groundAt(pixel),
      building: !!building,
      handle: handles.at(pixel, {
        reach: event.pointerType === "touch" ? FINGER_PIXELS : undefined,
      }),
      shift: event.shiftKey,
    };
  }

  private down(event: PointerEvent): void {
    if (!event.isPrimary) return this.secondFinger();
    if (!this.editor.mirror.commit) return;
    const pointer = this.pointerOf(event);
    const orbits = event.button !== 0 || event.ctrlKey || event.metaKey;
    const drag = orbits ? undefined : (this.tool.grab?.(pointer) ?? this.lookFrom(pointer, event));
    this.press = { pointer, button: event.button, moved: false, drag };
    if (!drag) return;
    event.stopPropagation();
    this.surface.setPointerCapture(event.pointerId);
  }

  /** Where a mouse has no ground to pan by, it turns the camera. */
  private lookFrom(pointer: Pointer, { pointerType, shiftKey }: PointerEvent): Drag | undefined {
    const { stage } = this.editor;
    const pans =
      pointerType === "touch" || shiftKey || stage.rig.canPanBy(stage.rayAt(pointer.pixel));
    return pans ? undefined : lookDrag(stage, pointer);
  }

  /** The first finger of a pinch is neither a click nor a drag, however still it is held. */
  private secondFinger(): void {
    this.press?.drag?.cancel();
    this.press = undefined;
  }

  private move(event: PointerEvent): void {
    const { press } = this;
    if (!event.isPrimary) return;
    if (!press) return this.hover(this.pointerOf(event));
    press.moved ||= this.pixelOf(event).distanceTo(press.pointer.pixel) > CLICK_PIXELS;
    if (!press.moved) return;
    this.hovered = undefined;
    if (!press.drag) return;
    const pointer = this.pointerOf(event);
    press.drag.move(pointer);
    this.editor.company.pointAt(pointer.ground);
    this.editor.stage.tick();
  }

  private up(event: PointerEvent): void {
    const { press } = this;
    if (!event.isPrimary || !press) return;
    this.press = undefined;
    if (press.moved) press.drag?.drop();
    else if (press.button === 0) this.tool.click(press.pointer);
    else this.tool.cancel?.();
    this.editor.stage.tick();
  }

  private hover(pointer?: Pointer): void {
    this.hovered = pointer;
    const grabs = this.tool === this.tools[0] && pointer?.handle;
    this.surface.dataset.cursor = this.tool.edits ? "aim" : grabs ? "move" : "";
    this.tool.hover?.(pointer);
    this.editor.company.pointAt(pointer?.ground);
    this.editor.stage.tick();
  }
}
