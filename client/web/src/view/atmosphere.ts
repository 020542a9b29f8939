// What the air and the neighbours do to a surface: haze, mist where the land ends, and less light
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
import { replaceChunk } from "../mirror";
import { HAZE_GLSL } from "./sky";

const TEXELS = 1024;

const HEAD = /* glsl */ `
  uniform sampler2D skyline;
  uniform vec4 skylineArea; // Its centre, and its width; 0 if there is none.
  uniform vec4 land;        // The least and greatest x and z.
  uniform float hazeRange;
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

const HAZE = /* glsl */ `
  vec2 inland = min(vCityPosition.xz - land.xy, land.zw - vCityPosition.xz);
  vec2 shore = smoothstep(0.0, min(600.0, 0.14 * min(land.z - land.x, land.w - land.y)), inland);
  float clear = exp(-pow(away / hazeRange, 1.5)) * shore.x * shore.y;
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
      const occluded = replaceChunk(shader.fragmentShader, "aomap_fragment", OCCLUSION);
      shader.fragmentShader = HEAD + replaceChunk(occluded, "opaque_fragment", HAZE);
    };
  }

  /** Haze thins as the camera draws back, or a whole city could never be seen. */
  setView(land: Box3, distance: number): void {
    this.uniforms.land.value.set(land.min.x, land.min.z, land.max.x, land.max.z);
    this.uniforms.hazeRange.value = 4200 + 3.4 * distance;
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
