// Noise for shaders. It hashes whole numbers, so every GPU draws the same.

export const NOISE_GLSL = /* glsl */ `
  // From 0 to 1, for a point with whole coordinates.
  float corner(vec2 p) {
    uint bits = uint(int(p.x)) * 0x6d2b79f5u + uint(int(p.y)) * 0x3c6ef373u;
    bits = (bits ^ (bits >> 14)) * 0x5bd4a7c9u;
    bits = (bits ^ (bits >> 17)) * 0x2f0b4c47u;
    return float(bits >> 8) / 16777216.0;
  }

  // From -1 to 1, smooth, with features about 1 across.
  float patches(vec2 p) {
    vec2 i = floor(p);
    vec2 f = smoothstep(0.0, 1.0, p - i);
    return 2.0 * mix(mix(corner(i), corner(i + vec2(1, 0)), f.x),
                     mix(corner(i + vec2(0, 1)), corner(i + 1.0), f.x), f.y) - 1.0;
  }
`;
