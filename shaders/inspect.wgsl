// The inspector's views. They follow `terrain.wgsl`, and use its vertex stage as it is.

struct Inspected {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec3<f32>,
    @location(1) light: vec3<f32>,
    @location(2) uv: vec2<f32>,
    @location(3) @interpolate(flat, either) material: u32,
    // From 0 to 1 across the quad.
    @location(4) across: vec2<f32>,
    // Sky light and block light, 0 to 15.
    @location(5) levels: vec2<f32>,
    @location(6) @interpolate(flat, either) page: u32,
}

@vertex
fn inspected_vertex(@builtin(vertex_index) index: u32, @location(0) section: vec4<f32>) -> Inspected {
    let usual = pull_vertex(index, section);
    let record = slots[index >> 2u];
    let corner = corner_index(record, index);
    let ends = corner_of(get_TEMPLATE(record), corner).ends;
    let levels = vec2(by_corner(get_SKY(record), ends, 5u), by_corner(get_LAMP(record), ends, 5u)) / 2.0;
    let across = vec2(f32(corner == 1u || corner == 2u), f32(corner >= 2u));
    return Inspected(usual.clip, usual.position, usual.light, usual.uv, usual.material, across, levels, index >> 8u);
}

// 1 on the quad's edges, about a pixel wide.
fn edge(in: Inspected) -> f32 {
    let pixels = min(in.across, 1.0 - in.across) / fwidth(in.across);
    return 1.0 - saturate(min(pixels.x, pixels.y) - 0.3);
}

@fragment
fn wireframe(in: Inspected) -> @location(0) vec4<f32> {
    let texel = block_texel(in.uv, in.material & 255u).rgb;
    let colour = select(texel, vec3(0.02, 0.14, 0.3), (in.material & 256u) != 0u) * in.light * 0.4;
    return vec4(fogged(mix(colour, vec3(1.0), edge(in) * 0.8), in.position), 1.0);
}

@fragment
fn pages(in: Inspected) -> @location(0) vec4<f32> {
    let hue = fract(f32(in.page % 4096u) * 0.618034);
    let colour = 0.45 + 0.4 * cos(6.2831853 * (hue + vec3(0.0, 0.33, 0.67)));
    return vec4(fogged(colour * colour * (1.0 - 0.5 * edge(in)), in.position), 1.0);
}

// Sky light is blue and block light orange, in bands of one level.
@fragment
fn light(in: Inspected) -> @location(0) vec4<f32> {
    let levels = round(in.levels) / 15.0;
    let squared = levels * levels;
    return vec4(encoded(vec3(0.05, 0.2, 0.6) * squared.x + vec3(1.0, 0.45, 0.02) * squared.y + 0.02 * (1.0 - edge(in))), 1.0);
}
