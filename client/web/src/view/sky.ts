// The sky, as a backdrop and as the light that glass and water reflect.

import {
  BackSide,
  Mesh,
  PMREMGenerator,
  Scene,
  ShaderMaterial,
  SphereGeometry,
  type Texture,
  Vector3,
  type WebGLRenderer,
} from "three";
import { NOISE_GLSL } from "../mirror";

/** An afternoon sun in the south-west, low enough to model the buildings. */
export const TO_SUN = new Vector3(-0.7, 0.55, 0.46).normalize();

/** The colour of distant air, warmer towards the sun. The horizon has it too, so the two meet. */
export const HAZE_GLSL = /* glsl */ `
  const vec3 TO_SUN = vec3(${TO_SUN.toArray().join(", ")});
  vec3 hazeColour(vec3 direction) {
    float sunward = 0.5 + 0.5 * dot(direction, TO_SUN);
    return mix(vec3(0.5, 0.64, 0.86), vec3(1.0, 0.92, 0.8), sunward * sunward);
  }
`;

const VERTEX = /* glsl */ `
  varying vec3 vDirection;
  void main() {
    vDirection = position;
    gl_Position = (projectionMatrix * vec4(mat3(viewMatrix) * position, 1.0)).xyww;
  }
`;

const FRAGMENT = /* glsl */ `
  varying vec3 vDirection;
  ${HAZE_GLSL}
  ${NOISE_GLSL}

  void main() {
    vec3 direction = normalize(vDirection);
    float up = max(direction.y, 0.0);
    vec3 colour = mix(hazeColour(direction), vec3(0.09, 0.25, 0.7), 1.0 - exp(-4.5 * up));
    colour += vec3(1.0, 0.85, 0.6) * 0.6 * pow(max(dot(direction, TO_SUN), 0.0), 48.0);
    if (up > 0.0) {
      vec2 p = direction.xz / (up + 0.12) * vec2(1.1, 1.7);
      float cloud = 0.52 * patches(p) + 0.27 * patches(p * 2.3) + 0.14 * patches(p * 5.1) +
                    0.07 * patches(p * 11.7);
      float cover = smoothstep(0.04, 0.56, cloud) * smoothstep(0.02, 0.2, up);
      colour = mix(colour, vec3(1.05, 1.02, 0.98), 0.85 * cover);
    }
    #ifdef AS_LIGHT
      // Streets are lit by walls and pavements as well as by blue sky.
      colour = mix(colour, vec3(dot(colour, vec3(0.45, 0.42, 0.36))) * vec3(1.1, 1.0, 0.88), 0.5);
      colour = mix(colour, vec3(0.34, 0.31, 0.26), 1.0 - smoothstep(-0.25, 0.02, direction.y));
    #endif
    gl_FragColor = vec4(colour, 1.0);
    #include <tonemapping_fragment>
    #include <colorspace_fragment>
  }
`;

export function skyDome(asLight = false): Mesh<SphereGeometry, ShaderMaterial> {
  const material = new ShaderMaterial({
    vertexShader: VERTEX,
    fragmentShader: FRAGMENT,
    defines: asLight ? { AS_LIGHT: "" } : {},
    side: BackSide,
    depthWrite: false,
  });
  const dome = new Mesh(new SphereGeometry(1, 12, 8), material);
  dome.frustumCulled = false;
  // Last, so that it is shaded only where it shows.
  dome.renderOrder = 1;
  return dome;
}

export function skyLight(renderer: WebGLRenderer): Texture {
  const dome = skyDome(true);
  const generator = new PMREMGenerator(renderer);
  const { texture } = generator.fromScene(new Scene().add(dome), 0, 0.1, 10, { size: 64 });
  generator.dispose();
  dome.geometry.dispose();
  dome.material.dispose();
  return texture;
}
