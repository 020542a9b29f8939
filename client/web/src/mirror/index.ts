// Mirrors a city of a Citygen server into a three.js scene:
//
//   const mirror = new CityMirror(connect("http://localhost:8080"), "demo");
//   scene.add(mirror.root);
//   mirror.addEventListener("commit", () => renderer.render(scene, camera));
//   mirror.start();
//
// Nothing in this folder knows of the editor.

export { Layer } from "../../gen/citygen/v1/chunk_pb";
export { Kind } from "./atlas";
export { replaceChunk } from "./city_material";
export * from "./city_mirror";
export * from "./client";
export { decoderPool } from "./decoder_pool";
export { readCity } from "./document";
export * from "./excerpt";
export type { EdgePoint } from "./land_edge";
export { NOISE_GLSL } from "./noise";
export { oneAtATime } from "./one_at_a_time";
export type { MirrorState, Scope } from "./subscription";
export * from "./viewport";
