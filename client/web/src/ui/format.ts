// Numbers and names as people read them.

export function formatCount(count: number | bigint): string {
  return count.toLocaleString("en");
}

export function formatBytes(bytes: number): string {
  if (bytes < 1e3) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} KB` : `${(bytes / 1e6).toFixed(2)} MB`;
}

export function formatMs(ms: number): string {
  return ms < 1e3 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1e3).toFixed(2)} s`;
}

/** Words of the protos that are not written in lower case. */
const SPELLINGS = new Map(
  "2D 3D COLLADA GeoJSON GeoTIFF GLB LOD OBJ PNG R16 RGB SVG"
    .split(" ")
    .map((word) => [word.toLowerCase(), word]),
);

/** "old_town" and "OLD_TOWN" become "Old town". */
export function formatName(name: string): string {
  const words = name
    .toLowerCase()
    .split("_")
    .map((word) => SPELLINGS.get(word) ?? word)
    .join(" ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** "1 cell", "1,200 cells". */
export function formatCounted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}
