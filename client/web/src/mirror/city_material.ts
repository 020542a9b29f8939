// three.js's standard material, taught to read the atlas. It takes the scene's lights, shadows,
// environment and fog like any other.

import { MeshDepthMaterial, MeshStandardMaterial } from "three";
import { type Atlas, Kind, MAX_SLOTS } from "./atlas";
import { NOISE_GLSL } from "./noise";

const VARYINGS = /* glsl */ `
  varying vec2 vTileUv;
  flat varying vec4 vTileFacts;
  flat varying float vSlot;
  varying vec3 vPaint;
  varying vec3 vCityPosition;
  uniform vec3 patternOffset;
`;

const VERTEX_HEAD = /* glsl */ `
  attribute vec4 paint;
  uniform vec4 tileFacts[${MAX_SLOTS}];
  uniform float grassSlot;
  uniform bool bareCells;
`;

const VERTEX = /* glsl */ `
  #include <color_vertex>
  vTileUv = uv;
  vPaint = paint.rgb;
  vSlot = floor(paint.a * 255.0 + 0.5);
  if (vSlot >= ${MAX_SLOTS}.0) {
    vSlot = bareCells ? grassSlot : vSlot - ${MAX_SLOTS}.0;
    if (bareCells) vPaint = vec3(1.0);
  }
  vTileFacts = tileFacts[int(vSlot)];
  // These have no direction, and so can be laid on what came with other coordinates, or none.
  if (vTileFacts.w == ${Kind.Grass}.0 || vTileFacts.w == ${Kind.Water}.0) {
    vTileUv = position.xz / vTileFacts.xy;
  }
  vCityPosition = position;
  #ifdef USE_INSTANCING
    vCityPosition = (instanceMatrix * vec4(position, 1.0)).xyz;
    // No two trees are quite the same green.
    vec2 foot = instanceMatrix[3].xz + patternOffset.xz;
    vec2 own = fract(foot * vec2(3.71, 5.33) + foot.yx * 1.93);
    if (paint.g > 1.15 * max(paint.r, paint.b)) {
      vPaint.rgb *= mix(vec3(0.6, 0.66, 0.75), vec3(0.95, 0.75, 0.6), own.x) * (0.8 + 0.4 * own.y);
    }
  #endif
`;

const CLEAR = /* glsl */ `
  // What is sheer is drawn as a fine screen, which needs no sorting.
  bool isClear(float alpha, vec4 facts, vec2 texels) {
    if (facts.w == ${Kind.Sheer}.0) {
      return alpha <= fract(52.98 * fract(dot(gl_FragCoord.xy, vec2(0.0671, 0.00584))));
    }
    // Far off, leaves would otherwise be averaged away.
    float lod = log2(max(1.0, min(texels.x, texels.y)));
    return facts.w == ${Kind.CutOut}.0 && alpha * (1.0 + 0.2 * lod) < facts.x;
  }
`;

const FRAGMENT_HEAD = /* glsl */ `
  uniform highp sampler2DArray tileColours;
  uniform highp sampler2DArray tileFinishes;
  uniform highp sampler2DArray tileHeights;

  const float RELIEF_RANGE = 90.0;
  const int RELIEF_STEPS = 16;

  ${NOISE_GLSL}
  ${CLEAR}

  // Patches in space.
  float clumps(vec3 p) {
    float level = floor(p.y);
    return mix(patches(p.xz + 17.3 * level), patches(p.xz + 17.3 * (level + 1.0)), p.y - level);
  }

  // Where a ray that drifts by 'drift' on its way to the back of the relief first meets it.
  vec2 traceRelief(vec2 uv, vec2 drift, float slot, float lod) {
    float near = 0.0;
    float far = 1.0;
    for (int i = 1; i < RELIEF_STEPS; i++) {
      float depth = float(i) / float(RELIEF_STEPS);
      if (depth + textureLod(tileHeights, vec3(uv + drift * depth, slot), lod).r >= 1.0) {
        far = depth;
        break;
      }
      near = depth;
    }
    for (int i = 0; i < 3; i++) {
      float depth = 0.5 * (near + far);
      if (depth + textureLod(tileHeights, vec3(uv + drift * depth, slot), lod).r >= 1.0) far = depth;
      else near = depth;
    }
    return uv + drift * far;
  }
`;

const SURFACE = /* glsl */ `
  int kind = int(vTileFacts.w + 0.5);
  float slot = vSlot;
  vec2 tileUv = vTileUv;
  vec2 uvDx = dFdx(tileUv);
  vec2 uvDy = dFdy(tileUv);
  vec3 face = normalize(vNormal);
  vec3 upward = vec3(viewMatrix[1]);
  float away = length(vViewPosition);

  // Chunks carry no tangents: the directions of u and v come from the screen's derivatives.
  vec3 acrossY = cross(dFdy(-vViewPosition), face);
  vec3 acrossX = cross(face, dFdx(-vViewPosition));
  vec3 alongU = acrossY * uvDx.x + acrossX * uvDy.x;
  vec3 alongV = acrossY * uvDx.y + acrossX * uvDy.y;
  alongU *= inversesqrt(max(dot(alongU, alongU), 1e-30));
  alongV *= inversesqrt(max(dot(alongV, alongV), 1e-30));

  if (vTileFacts.z > 0.0 && away < RELIEF_RANGE) {
    vec3 eye = vViewPosition / away;
    float depth = vTileFacts.z * (1.0 - smoothstep(0.6 * RELIEF_RANGE, RELIEF_RANGE, away));
    vec2 drift = -vec2(dot(eye, alongU), dot(eye, alongV)) / max(dot(eye, face), 0.3);
    float texels = float(textureSize(tileHeights, 0).x) * min(length(uvDx), length(uvDy));
    tileUv = traceRelief(tileUv, drift * depth / vTileFacts.xy, slot, log2(max(texels, 1.0)));
  }
  // Or the centre line would wrap round to the kerb.
  if (kind == ${Kind.Lane}) tileUv.y = clamp(tileUv.y, 0.003, 0.96);

  vec4 tileColour = textureGrad(tileColours, vec3(tileUv, slot), uvDx, uvDy);
  vec4 tileFinish = textureGrad(tileFinishes, vec3(tileUv, slot), uvDx, uvDy);
  #ifdef PROPS
    if (kind >= ${Kind.CutOut}) {
      vec2 texels = vec2(length(uvDx), length(uvDy)) * float(textureSize(tileColours, 0).x);
      if (isClear(tileColour.a, vTileFacts, texels)) discard;
      tileColour.a = 1.0;
    }
  #endif
  vec2 bump = tileFinish.xy * 2.0 - 256.0 / 255.0;
  vec3 albedo = tileColour.rgb * mix(vec3(1.0), vPaint.rgb, tileColour.a);

  vec3 spot = vCityPosition + patternOffset;
  vec2 plan = mat2(0.8, 0.6, -0.6, 0.8) * spot.xz;
  if (kind == ${Kind.Grass}) {
    // Lush and dry stretches far larger than the tile hide that it repeats.
    float fine = patches(plan / 9.0) * (1.0 - smoothstep(1500.0, 4000.0, away));
    float dry = 0.5 * patches(plan / 310.0) + 0.33 * patches(spot.xz / 71.0) +
                0.17 * patches(plan / 27.0) + 0.12 * fine;
    albedo *= mix(vec3(0.66, 0.72, 0.8), vec3(1.4, 1.02, 1.1), smoothstep(-0.8, 0.9, dry));
    float bare = 1.0 - smoothstep(0.66, 0.84, dot(face, upward) + 0.05 * fine);
    albedo = mix(albedo, vec3(0.25, 0.21, 0.16) * (0.5 + 2.5 * tileColour.g + 0.2 * fine), bare);
  } else if (kind == ${Kind.Water}) {
    vec2 swell = textureGrad(tileFinishes, vec3(tileUv.yx * 0.23, slot), uvDx.yx * 0.23,
                             uvDy.yx * 0.23).yx * 2.0 - 256.0 / 255.0;
    bump = (bump + swell) * (0.5 + 0.3 * patches(plan / 140.0));
  } else if (kind == ${Kind.Lane} || kind == ${Kind.Paved}) {
    albedo *= 1.0 + 0.08 * patches(plan / 23.0) + 0.04 * patches(spot.xz / 3.7);
  } else if (kind == ${Kind.Facade}) {
    albedo *= 1.0 + 0.06 * patches(vec2(plan.x + plan.y, vCityPosition.y * 0.6) / 7.0);
  }
  #ifdef PROPS
    if (kind == ${Kind.Detail} && vPaint.g > 1.05 * max(vPaint.r, vPaint.b)) {
      vec2 leaves = vec2(clumps(spot * 1.3), clumps(spot.zyx * 5.5));
      leaves *= 1.0 - smoothstep(vec2(150.0, 50.0), vec2(500.0, 160.0), vec2(away));
      // Ragged where a crown turns away, or its few corners would show against the sky.
      float facing = dot(face, vViewPosition) / away;
      if (-0.5 * leaves.x - 0.75 * leaves.y > max(facing - 0.25, 0.02)) discard;
      albedo *= 1.0 + 0.45 * leaves.x + 0.6 * leaves.y;
    }
  #endif
  diffuseColor.rgb *= albedo;
`;

const NORMAL = /* glsl */ `
  normal = normalize(alongU * bump.x - alongV * bump.y + face * sqrt(max(0.1, 1.0 - dot(bump, bump))));
`;

const SHADOW_VERTEX = /* glsl */ `
  vTileUv = uv;
  vSlot = floor(paint.a * 255.0 + 0.5);
  vTileFacts = tileFacts[int(vSlot)];
`;

const SHADOW_FRAGMENT = /* glsl */ `
  if (isClear(texture(tileColours, vec3(vTileUv, vSlot)).a, vTileFacts, vec2(1.0))) discard;
`;

/** Edits a shader's source, and fails if three.js no longer has the place for it. */
export function replaceChunk(source: string, chunk: string, code: string): string {
  const include = `#include <${chunk}>`;
  if (!source.includes(include)) throw new Error(`the shader has no ${include}`);
  return source.replace(include, code);
}

/** For the shadows of props that have alpha. */
export function cutOutShadowMaterial(atlas: Atlas): MeshDepthMaterial {
  const material = new MeshDepthMaterial();
  material.onBeforeCompile = (shader) => {
    Object.assign(shader.uniforms, atlas.uniforms);
    shader.vertexShader =
      VARYINGS + VERTEX_HEAD + replaceChunk(shader.vertexShader, "uv_vertex", SHADOW_VERTEX);
    shader.fragmentShader =
      `${VARYINGS} uniform highp sampler2DArray tileColours; ${CLEAR}` +
      replaceChunk(shader.fragmentShader, "alphatest_fragment", SHADOW_FRAGMENT);
  };
  return material;
}

/** Props have a material of their own, since a shader that can discard makes all it draws slower. */
export function cityMaterial(atlas: Atlas, props: boolean): MeshStandardMaterial {
  const material = new MeshStandardMaterial();
  if (props) material.defines = { ...material.defines, PROPS: "" };
  material.onBeforeCompile = (shader) => {
    Object.assign(shader.uniforms, atlas.uniforms);
    shader.vertexShader =
      VARYINGS + VERTEX_HEAD + replaceChunk(shader.vertexShader, "color_vertex", VERTEX);
    let fragment = replaceChunk(shader.fragmentShader, "map_fragment", SURFACE);
    fragment = replaceChunk(fragment, "normal_fragment_maps", NORMAL);
    fragment = replaceChunk(
      fragment,
      "roughnessmap_fragment",
      "float roughnessFactor = tileFinish.z;",
    );
    fragment = replaceChunk(
      fragment,
      "metalnessmap_fragment",
      "float metalnessFactor = tileFinish.w;",
    );
    shader.fragmentShader = VARYINGS + FRAGMENT_HEAD + fragment;
  };
  return material;
}
