/** Low has no shadows, occlusion or antialiasing. High never draws a draft. */
export type Quality = "low" | "auto" | "high";
