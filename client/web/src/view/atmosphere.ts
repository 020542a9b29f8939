// What the air and the neighbours do to a surface: haze, and less light
// from the sky at the foot of a street.
//
// For the last, the city's heights are drawn from above. The mean height round a point, which the
// mipmaps give, says how much of its sky is hidden. Unlike occlusion found on the screen, it holds
// still while the camera turns.

import {
  type Box3,
  HalfFloatType,
  LinearMipmapLinearFilter,
  type Material,
  type Object3D,
  OrthographicCamera,
  RedFormat,
  Scene,
  ShaderMaterial,
  Vector3,
  Vector4,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { Kind, replaceChunk } from "../mirror";
import { HAZE_GLSL } from "./sky";

const TEXELS = 1024;

const HEAD = /* glsl */ `
  uniform sampler2D skyline;
  uniform vec4 skylineArea; // Its centre, and its width; 0 if there is none.
  uniform vec4 land;        // The least and greatest x and z.
  uniform float hazeRange;
  uniform float sight;
  ${HAZE_GLSL}

  float hiddenWithin(float reach, vec3 from, vec3 facing) {
    vec2 uv = (from.xz + facing.xz * reach * 0.7) * vec2(1.0, -1.0) / skylineArea.w + 0.5;
    float lod = log2(0.8 * reach * ${TEXELS}.0 / skylineArea.w);
    vec2 d = vec2(0.5, 0.2) * reach / skylineArea.w;
    vec4 rise = vec4(textureLod(skyline, uv + d, lod).r, textureLod(skyline, uv - d, lod).r,
                     textureLod(skyline, uv + vec2(-d.y, d.x), lod).r,
                     textureLod(skyline, uv + vec2(d.y, -d.x), lod).r) - from.y;
    float over = max(dot(rise, vec4(0.25)) + (1.0 - abs(facing.y)) * reach * 0.35, 0.0);
    return over / (over + reach) * smoothstep(-1.0, 0.5, lod);
  }
`;

const OCCLUSION = /* glsl */ `
  if (skylineArea.w > 0.0) {
    vec3 from = vCityPosition - skylineArea.xyz;
    vec3 facing = face * mat3(viewMatrix);
    float within = 1.0 - smoothstep(0.38, 0.48, max(abs(from.x), abs(from.z)) / skylineArea.w);
    float open = (1.0 - 0.6 * within * hiddenWithin(4.0, from, facing)) *
                 (1.0 - 0.6 * within * hiddenWithin(18.0, from, facing));
    reflectedLight.indirectDiffuse *= open;
    reflectedLight.indirectSpecular *= open;
  }
`;

// Past the land's edge there are no trees, so the backdrop is painted with woods and fields.
const COUNTRY = /* glsl */ `
  vec2 beyond = max(land.xy - vCityPosition.xz, vCityPosition.xz - land.zw);
  float remote = smoothstep(-350.0, 250.0, max(beyond.x, beyond.y));
  if (kind == ${Kind.Grass} && remote > 0.0) {
    vec2 field = floor((plan + 70.0 * patches(plan / 520.0)) / vec2(260.0, 170.0));
    vec3 crop = mix(vec3(0.8, 0.95, 0.85), vec3(1.75, 1.3, 1.1), pow(corner(field), 2.0));
    float crowns = patches(plan / 11.0) * (1.0 - smoothstep(2500.0, 6000.0, away));
    float wood = patches(plan / 640.0) + 0.5 * patches(spot.xz / 190.0) +
                 0.2 * patches(plan / 45.0) + 0.12 * crowns;
    vec3 country = mix(crop, vec3(0.3, 0.42, 0.36) * (1.0 + 0.55 * crowns), smoothstep(0.26, 0.34, wood));
    diffuseColor.rgb *= mix(vec3(1.0), country, remote);
  }
  #include <alphamap_fragment>
`;

const HAZE = /* glsl */ `
  float clear = exp(-pow(away / hazeRange, 1.9));
  clear *= 1.0 - smoothstep(0.55, 1.0, distance(vCityPosition.xz, cameraPosition.xz) / sight);
  outgoingLight = mix(hazeColour(normalize(vCityPosition - cameraPosition)), outgoingLight, clear);
  #include <opaque_fragment>
`;

export class Atmosphere {
  private readonly target = new WebGLRenderTarget(TEXELS, TEXELS, {
    type: HalfFloatType,
    format: RedFormat,
    generateMipmaps: true,
    minFilter: LinearMipmapLinearFilter,
  });
  private readonly uniforms = {
    skyline: { value: this.target.texture },
    skylineArea: { value: new Vector4(0, 0, 0, 0) },
    land: { value: new Vector4() },
    hazeRange: { value: 1 },
    sight: { value: 1 },
  };
  private readonly heights = new ShaderMaterial({
    uniforms: { skylineArea: this.uniforms.skylineArea },
    vertexShader: /* glsl */ `
      uniform vec4 skylineArea;
      varying float vHeight;
      void main() {
        #include <begin_vertex>
        #include <project_vertex>
        vHeight = (mvPosition.xyz * mat3(viewMatrix) + cameraPosition).y - skylineArea.y;
      }`,
    fragmentShader: "varying float vHeight; void main() { gl_FragColor = vec4(vHeight); }",
  });
  private stale = true;

  /** Adds the effects to the material of a mirror. */
  affect(material: Material): void {
    const compile = material.onBeforeCompile.bind(material);
    material.onBeforeCompile = (shader, renderer) => {
      compile(shader, renderer);
      Object.assign(shader.uniforms, this.uniforms);
      const farmed = replaceChunk(shader.fragmentShader, "alphamap_fragment", COUNTRY);
      const occluded = replaceChunk(farmed, "aomap_fragment", OCCLUSION);
      shader.fragmentShader = HEAD + replaceChunk(occluded, "opaque_fragment", HAZE);
    };
  }

  /**
   * Haze thins as the camera draws back, or a whole city could never be seen. It hides all that is
   * further than `sight` in the plan.
   */
  setView(land: Box3, distance: number, sight: number): void {
    this.uniforms.sight.value = Math.min(sight, 1e9);
    this.uniforms.land.value.set(land.min.x, land.min.z, land.max.x, land.max.z);
    this.uniforms.hazeRange.value = 5200 + 3.2 * distance;
  }

  shift({ x, z }: Vector3): void {
    this.uniforms.skylineArea.value.add(new Vector4(x, 0, z, 0));
  }

  invalidate(): void {
    this.stale = true;
  }

  /** Draws the heights again if the city has changed, or the view has left them. */
  survey(
    renderer: WebGLRenderer,
    scene: Scene,
    hidden: Object3D,
    at: Vector3,
    distance: number,
  ): void {
    const area = this.uniforms.skylineArea.value;
    const width = Math.min(8192, 2 ** Math.ceil(Math.log2(Math.max(1000, 2.2 * distance))));
    const [x, z] = [at.x, at.z].map((value) => (Math.round((8 * value) / width) * width) / 8);
    if (!this.stale && area.w === width && area.x === x && area.z === z) return;
    this.stale = false;
    area.set(x, at.y, z, width);

    const camera = new OrthographicCamera(-width / 2, width / 2, width / 2, -width / 2, 0, 8000);
    camera.position.set(x, at.y + 4000, z);
    camera.rotation.x = -Math.PI / 2;
    scene.overrideMaterial = this.heights;
    hidden.visible = false;
    renderer.setRenderTarget(this.target);
    renderer.render(scene, camera);
    renderer.setRenderTarget(null);
    hidden.visible = true;
    scene.overrideMaterial = null;
  }
}
