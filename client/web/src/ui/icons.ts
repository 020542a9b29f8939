// Line drawings on a grid of 20.

const PATHS = {
  select: "M5 3l10 7-4.6 1.1L8 16z",
  node: "M10 3.5a6.5 6.5 0 100 13 6.5 6.5 0 000-13zM10 7v6M7 10h6",
  road: "M6 14l8-8M4.5 13.5a2 2 0 100 4 2 2 0 000-4zM15.5 2.5a2 2 0 100 4 2 2 0 000-4z",
  chain: "M4 15L5.5 5 15 4l1.5 9-7 3.5M3 14h2v2H3zM4.5 4h2v2h-2zM14 3h2v2h-2zM15.5 12h2v2h-2z",
  erase: "M4 6h12M8 6V3.5h4V6M5.5 6l.8 10.5h7.4L14.5 6M8.5 9v4.5M11.5 9v4.5",
  walk: "M10.5 2.5a1.4 1.4 0 100 2.8 1.4 1.4 0 000-2.8zM10.2 7L9 12l2.6 2.2.6 3.3M9 12l-2.3 5.5M6 10.5l1-2.5 3.2-1 1.6 2.6 2.4.9",
  undo: "M7 4L3.5 7.5 7 11M4 7.5h8a4.25 4.25 0 010 8.5H8",
  redo: "M13 4l3.5 3.5L13 11M16 7.5H8A4.25 4.25 0 008 16h4",
  frame: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4M8 8h4v4H8z",
  pin: "M10 17.5c-3.5-3.7-5.2-6.7-5.2-9.3a5.2 5.2 0 0110.4 0c0 2.6-1.7 5.6-5.2 9.3zM10 6.5a1.7 1.7 0 100 3.4 1.7 1.7 0 000-3.4z",
  close: "M5 5l10 10M15 5L5 15",
  reset: "M4.5 4v4h4M4.8 8A5.8 5.8 0 115 12.5",
  help: "M10 2.5a7.5 7.5 0 100 15 7.5 7.5 0 000-15zM7.8 8a2.2 2.2 0 113.3 1.9c-.7.4-1.1.8-1.1 1.6M10 14v.1",
  panel: "M3 4h14v12H3zM12 4v12",
  logo: "M2.5 17V9l4-1.5V17M6.5 17V4.5l5-2V17M11.5 7l6 2.5V17M1 17h18",
};

export type IconName = keyof typeof PATHS;

const SVG = "http://www.w3.org/2000/svg";

export function icon(name: IconName): SVGElement {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 20 20");
  svg.ariaHidden = "true";
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", PATHS[name]);
  return svg;
}
