// Draws the slots. There is no vertex buffer of positions: vertex `i` pulls the record of slot `i >> 2`.

@group(1) @binding(0) var<storage, read> slots: array<vec4<u32>>;

// A merged quad meets smaller ones part-way along its edges, and rounding would open pixel-sized cracks
// there. So each quad grows in its own plane by this share of its distance: about a fifth of a pixel.
const OVERLAP = 0.00036;
// In sRGB.
const WATER = vec3(0.15, 0.40, 0.585);

fn by_corner(field: u32, corner: u32, bits: u32) -> f32 {
    return f32((field >> (corner * bits)) & ((1u << bits) - 1u));
}

// The quad is split along the diagonal that keeps its shadow even. Corners 0 and 2 of a template are
// always (0, 0) and (1, 1), so starting from corner 1 takes the other diagonal.
fn corner_index(record: vec4<u32>, index: u32) -> u32 {
    let occlusion = (vec4(get_OCCLUSION(record)) >> vec4(0u, 2u, 4u, 6u)) & vec4(3u);
    return (index + u32(occlusion.x + occlusion.w > occlusion.y + occlusion.z)) & 3u;
}

// `section` is the section's lowest corner, relative to the eye's cell, and in `w` the width of its cells.
@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) section: vec4<f32>) -> Lit {
    return pull_vertex(index, section).lit;
}

struct Pulled {
    lit: Lit,
    position: vec3<f32>,
    // Linear, and untinted.
    light: vec3<f32>,
    normal: vec3<f32>,
    is_water: bool,
}

fn pull_vertex(index: u32, section: vec4<f32>) -> Pulled {
    let record = slots[index >> 2u];
    let is_water = get_STYLE(record) == 3u;
    let is_blended = get_STYLE(record) >= 2u;
    let corner = corner_of(get_TEMPLATE(record), corner_index(record, index));

    let axis = select(corner.group >> 1u, 1u, corner.group == SLANTED);
    let u = select(vec3(1.0, 0.0, 0.0), vec3(0.0, 0.0, 1.0), axis == 0u);
    let v = select(vec3(0.0, 1.0, 0.0), vec3(0.0, 0.0, 1.0), axis == 1u);
    let ends = vec2(f32(corner.ends & 1u), f32(corner.ends >> 1u));
    let stretch = ends * vec2(f32(get_EXTRA_U(record)), f32(get_EXTRA_V(record)));
    let cell = vec3(f32(get_X(record)), f32(get_Y(record)), f32(get_Z(record))) + u * stretch.x + v * stretch.y;
    let drop = select(0.0, by_corner(get_TINT(record), corner.ends, 4u) / 16.0, is_water);
    let scale = vec3(section.w, max(section.w / 2.0, 1.0), section.w);
    // Whole numbers first: they add exactly, so neighbouring sections agree on the points that they share.
    var position = section.xyz + (cell + corner.position) * scale - vec3(0.0, drop, 0.0) - frame.eye_offset.xyz;

    let normal = normal_of(corner.group);
    // Never downwards, where a sunlit face would poke through a roof of slabs. The quad below grows up instead.
    let outward = max(u * (ends.x * 2.0 - 1.0) + v * (ends.y * 2.0 - 1.0), vec3(-1.0, 0.0, -1.0));
    position += outward * select(length(position) * OVERLAP, 0.0, is_blended || corner.group == SLANTED);

    var tile = vec2(dot(cell, u), dot(cell, v));
    tile = select(tile, tile.yx, (corner.tiling & 1u) != 0u);
    tile = select(tile, -tile, (vec2(corner.tiling) & vec2(2u, 4u)) != vec2(0u));

    // A far tile's skirt has the light of the ground above it. From a cave, it is only the end of a tunnel.
    let is_skirt = section.w > 1.0 && axis != 1u && dot(cell, abs(normal)) == 15.5 + 15.5 * (normal.x + normal.z);
    let sky = by_corner(get_SKY(record), corner.ends, 5u) / 30.0 * select(1.0, saturate(frame.fog_scale.w * 4.0), is_skirt);
    let lamp = by_corner(get_LAMP(record), corner.ends, 5u) / 30.0;
    let shade = 1.0 - by_corner(get_OCCLUSION(record), corner.ends, 2u) * 0.21;
    let light = select(illumination(normal, sky, lamp) * shade, vec3(1.15), get_GLOWS(record) != 0u);

    let tint = select(channels(get_TINT(record)), WATER, is_water);
    // Where neither the face nor the eye sees the sky, the air between them is dark too.
    let openness = smoothstep(0.0, 0.5, max(sky, frame.fog_scale.w));
    let st = (tile + corner.uv) * vec2(scale.x, dot(scale, v)) / CELLS_PER_TEXTURE;
    var out = lit(position, tint, light, openness, st, get_LAYER(record));
    // The blended pass draws both sides, for water's sake; glass turns its back here instead.
    let is_turned_away = is_blended && !is_water && dot(normal, position) > 0.0;
    out.clip = select(out.clip, NOWHERE, is_turned_away || get_TEMPLATE(record) == 0u);
    // For the same roof's sake, upright faces lose any tie in depth with level ones.
    out.clip.z *= select(1.0 - OVERLAP, 1.0, axis == 1u);
    return Pulled(out, position, light, normal, is_water);
}

@fragment
fn opaque(in: Lit) -> @location(0) vec4<f32> {
    return seen(texel(in).rgb, in);
}

@fragment
fn cutout(in: Lit) -> @location(0) vec4<f32> {
    let texel = texel(in);
    if texel.a < 0.5 {
        discard;
    }
    return seen(texel.rgb, in);
}

// The preview of a paste.
@fragment
fn ghost(in: Lit) -> @location(0) vec4<f32> {
    let texel = texel(in);
    if texel.a < 0.05 {
        discard;
    }
    return vec4(texel.rgb * in.lit_tint_s.rgb * 0.88 + vec3(0.06, 0.15, 0.22), 1.0) * 0.72;
}
