// What every shader shares. `render/shaders.rs` puts the `Frame` struct and the slot record's field
// accessors in front of this, generated from the Rust definitions.
//
// All positions are relative to the eye, and all colours are in linear light.

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var block_textures: texture_2d_array<f32>;
@group(0) @binding(2) var block_sampler: sampler;
// Four corners to a template: `Corner` in `world/block/model.rs`.
@group(0) @binding(3) var<storage, read> template_corners: array<vec2<u32>>;
@group(0) @binding(4) var cloud_texture: texture_2d<f32>;
@group(0) @binding(5) var cloud_sampler: sampler;

// A texture spans this many cells each way, so that neighbouring cells differ.
const CELLS_PER_TEXTURE = 4.0;
const SLANTED = 6u;
// All four corners here make a quad with no area.
const NOWHERE = vec4(0.0, 0.0, 0.0, 1.0);

struct Corner {
    position: vec3<f32>,
    uv: vec2<f32>,
    ends: u32,
    tiling: u32,
    group: u32,
}

fn corner_of(id: u32, index: u32) -> Corner {
    let words = template_corners[id * 4u + index];
    let low = (vec4(words.x) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
    let high = (vec4(words.y) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
    return Corner(vec3<f32>(low.xyz) / CORNER_STEPS, vec2<f32>(high.xy) / CORNER_STEPS, low.w, high.z, high.w);
}

// Slanted quads are lit as if they faced up.
fn normal_of(group: u32) -> vec3<f32> {
    let facing = select(group, 3u, group == SLANTED);
    return vec3<f32>(vec3(facing >> 1u) == vec3(0u, 1u, 2u)) * (f32(facing & 1u) * 2.0 - 1.0);
}

// A cubic fit of the sRGB curve, within one step in 255.
fn decoded(c: vec3<f32>) -> vec3<f32> {
    return c * (c * (c * 0.305306 + 0.682171) + 0.012523);
}

// The way back, as closely. Every fragment shader ends with this.
fn encoded(colour: vec3<f32>) -> vec3<f32> {
    let c = saturate(colour);
    return min(12.92 * c, 1.13005 * sqrt(max(c - 0.00228, vec3(0.00085))) - 0.13448 * c + 0.005719);
}

fn premultiplied(colour: vec3<f32>, alpha: f32) -> vec4<f32> {
    return vec4(encoded(colour), 1.0) * alpha;
}

fn linear_from_srgb(packed: u32) -> vec3<f32> {
    return decoded(vec3<f32>((vec3(packed) >> vec3(16u, 8u, 0u)) & vec3(255u)) / 255.0);
}

fn block_texel(uv: vec2<f32>, layer: u32) -> vec4<f32> {
    let stored = textureSample(block_textures, block_sampler, uv, layer);
    return vec4(decoded(stored.rgb), stored.a);
}

// The light on a face, from its sky light and block light, each 0 to 1.
fn illumination(normal: vec3<f32>, sky: f32, lamp: f32) -> vec3<f32> {
    // Faces differ a little by their axis alone, so that shapes read in any light.
    let relief = dot(normal * normal, vec3(0.74, 0.76, 0.62)) + 0.24 * normal.y;
    // Direct sun needs nearly open sky, which is what gives trees and eaves their shade.
    let sun = max(dot(normal, frame.light_direction.xyz), 0.0) * smoothstep(0.72, 1.0, sky);
    let daylight = frame.ambient.rgb * relief * sky * sky * (0.35 + 0.65 * sky) + frame.direct.rgb * sun;
    // Firelight reddens as it fades, and matters less where the day is bright.
    let fire = mix(vec3(1.0, 0.46, 0.16), vec3(1.25, 0.93, 0.55), lamp) * lamp * lamp * (0.25 + 0.75 * lamp);
    return daylight + (fire * (1.0 - min(daylight.g, 0.9)) * (0.5 + 0.5 * relief)) + vec3(0.009, 0.010, 0.014) * relief;
}

// The sky with nothing in it. Fog takes this colour, so the world ends without a seam.
fn haze(direction: vec3<f32>) -> vec3<f32> {
    let low = 1.0 - max(direction.y, 0.0);
    let near_horizon = low * low * low;
    let sunward = dot(direction, frame.sun_direction.xyz) * 0.5 + 0.5;
    let sunward_4 = sunward * sunward * sunward * sunward;
    return mix(frame.zenith.rgb, frame.horizon.rgb, near_horizon * low) + frame.glow.rgb * sunward_4 * near_horizon * near_horizon;
}

// From 0 in clear air to 1 where the view ends.
fn fog_at(position: vec3<f32>) -> f32 {
    let distance = length(position * frame.fog_scale.xyz);
    let closing = saturate((distance - frame.fog.x) * frame.fog.y);
    return min(distance * distance * frame.fog.z + closing * closing * (3.0 - 2.0 * closing), 1.0);
}

// A colour as it is seen from the eye, ready for the screen.
fn fogged(colour: vec3<f32>, position: vec3<f32>) -> vec3<f32> {
    return encoded(mix(colour, haze(normalize(position)), fog_at(position)));
}
