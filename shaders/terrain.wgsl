// Draws the slots. There is no vertex buffer of positions: vertex `i` pulls the record of slot `i >> 2`.

@group(1) @binding(0) var<storage, read> slots: array<vec4<u32>>;

// A merged quad meets smaller ones part-way along its edges, and rounding would open pixel-sized cracks
// there. So each quad grows in its own plane by this share of its distance: about a fifth of a pixel.
const OVERLAP = 0.00036;

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec3<f32>,
    @location(1) light: vec3<f32>,
    @location(2) uv: vec2<f32>,
    // The texture layer, and above it whether this is water.
    @location(3) @interpolate(flat, either) material: u32,
    // The colour of the fog, which changes slowly enough to find at the corners. Its amount does not.
    @location(4) mist: vec3<f32>,
}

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
fn vertex(@builtin(vertex_index) index: u32, @location(0) section: vec4<f32>) -> Fragment {
    return pull_vertex(index, section);
}

fn pull_vertex(index: u32, section: vec4<f32>) -> Fragment {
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

    let sky = by_corner(get_SKY(record), corner.ends, 5u) / 30.0;
    let lamp = by_corner(get_LAMP(record), corner.ends, 5u) / 30.0;
    let shade = 1.0 - by_corner(get_OCCLUSION(record), corner.ends, 2u) * 0.21;
    let light = select(illumination(normal, sky, lamp) * shade, vec3(1.15), get_GLOWS(record) != 0u);

    var out: Fragment;
    // The blended pass draws both sides, for water's sake; glass turns its back here instead.
    let is_turned_away = is_blended && !is_water && dot(normal, position) > 0.0;
    out.clip = select(frame.view_projection * vec4(position, 1.0), NOWHERE, is_turned_away || get_TEMPLATE(record) == 0u);
    // For the same roof's sake, upright faces lose any tie in depth with level ones.
    out.clip.z *= select(1.0 - OVERLAP, 1.0, axis == 1u);
    out.position = position;
    // Where neither the face nor the eye sees the sky, the air between them is dark too.
    out.mist = haze(normalize(position)) * smoothstep(0.0, 0.5, max(sky, frame.fog_scale.w));
    out.light = light * select(linear_from_srgb(get_TINT(record)), vec3(1.0), is_water);
    out.uv = (tile + corner.uv) * vec2(scale.x, dot(scale, v)) / CELLS_PER_TEXTURE;
    out.material = get_LAYER(record) | u32(is_water) << 8u | u32(axis == 1u) << 9u;
    return out;
}

fn texel(in: Fragment) -> vec4<f32> {
    return block_texel(in.uv, in.material & 255u);
}

fn misted(colour: vec3<f32>, in: Fragment) -> vec4<f32> {
    return vec4(encoded(mix(colour, in.mist, fog_at(in.position))), 1.0);
}

@fragment
fn opaque(in: Fragment) -> @location(0) vec4<f32> {
    return misted(texel(in).rgb * in.light, in);
}

@fragment
fn cutout(in: Fragment) -> @location(0) vec4<f32> {
    let texel = texel(in);
    if texel.a < 0.5 {
        discard;
    }
    return misted(texel.rgb * in.light, in);
}

// Premultiplied. The texture holds three fields of ripples; mixing them in turn makes the surface move.
fn water(in: Fragment, ripples: vec3<f32>) -> vec4<f32> {
    let slope = vec2(dot(ripples.rg - 0.5, frame.waves.xy), dot(ripples.gb - 0.5, frame.waves.zw));
    let direction = normalize(in.position);
    let is_surface = in.material >> 9u != 0u && direction.y < 0.0;
    let steepness = saturate(-direction.y + dot(direction.xz, slope) * 0.22);
    let grazing = (1.0 - steepness) * (1.0 - steepness);
    let reflectance = select(0.0, 0.03 + 0.62 * grazing * grazing, is_surface);

    let mirrored = vec3(direction.x + slope.x * 0.12, steepness + 0.06, direction.z + slope.y * 0.12);
    let glint = saturate(dot(normalize(mirrored), frame.light_direction.xyz) * 90.0 - 88.9);
    // Water in a cave has no sky to reflect.
    let sees_sky = saturate(in.light.b / frame.ambient.b);
    let reflection = (haze(mirrored) + frame.direct.rgb * glint * glint * 9.0) * sees_sky;
    let body = vec3(0.020, 0.135, 0.30) * in.light * (1.0 + slope.x * 0.9);
    let opacity = 0.62 + 0.3 * grazing;
    return mix(vec4(body, 1.0) * opacity, vec4(reflection, 1.0), reflectance);
}

@fragment
fn translucent(in: Fragment) -> @location(0) vec4<f32> {
    let texel = texel(in);
    let colour = select(vec4(texel.rgb * in.light, 1.0) * texel.a, water(in, texel.rgb), (in.material & 256u) != 0u);
    return misted(colour.rgb / max(colour.a, 0.001), in) * colour.a;
}

// The preview of a paste.
@fragment
fn ghost(in: Fragment) -> @location(0) vec4<f32> {
    let texel = texel(in);
    if texel.a < 0.05 {
        discard;
    }
    let colour = select(texel.rgb, vec3(0.02, 0.14, 0.3), (in.material & 256u) != 0u) * in.light;
    return premultiplied(colour + vec3(0.02, 0.08, 0.14), 0.72);
}
