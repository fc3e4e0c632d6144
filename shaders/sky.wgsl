// The sky: one triangle at infinity, drawn after the terrain so that only the pixels left over pay for it.

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) ray: vec3<f32>,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let corner = vec2(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
    return Fragment(vec4(corner, 0.0, 1.0), frame.ahead.xyz + frame.right.xyz * corner.x + frame.up.xyz * corner.y);
}

// A direction in the frame that turns with the sky: the sun is at +z and the moon at -z.
fn celestial(direction: vec3<f32>) -> vec3<f32> {
    let sun = frame.sun_direction.xyz;
    return vec3(dot(direction, frame.pole.xyz), dot(direction, cross(sun, frame.pole.xyz)), dot(direction, sun));
}

// A square of some half-width, with an edge about a pixel soft.
fn square(at: vec2<f32>, half_width: f32) -> f32 {
    return saturate((half_width - max(abs(at.x), abs(at.y))) * 500.0);
}

fn sun(at: vec3<f32>) -> vec3<f32> {
    let halo = 0.006 / (dot(at.xy, at.xy) + 0.006);
    return frame.sun_colour.rgb * (square(at.xy, 0.042) * 4.0 + halo * 0.55) * saturate(at.z);
}

fn hash(cell: vec3<f32>) -> vec2<f32> {
    let whole = bitcast<vec3<u32>>(vec3<i32>(cell)) * vec3(0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du);
    var bits = whole.x ^ whole.y ^ whole.z;
    bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
    bits = (bits ^ (bits >> 13u)) * 0x297a2d39u;
    return vec2(f32(bits >> 16u), f32((bits >> 4u) & 0xffffu)) / 65535.0;
}

fn moon_and_stars(at: vec3<f32>) -> vec3<f32> {
    // One cell in fifty of a grid round the eye holds a star.
    let grid = at * 110.0;
    let luck = hash(floor(grid));
    let star = saturate(1.0 - length(fract(grid) - 0.5) * (4.6 - 2.0 * luck.y)) * step(0.93, luck.x);
    let starlight = mix(vec3(1.0, 0.8, 0.6), vec3(0.7, 0.85, 1.0), luck.y) * star * 2.2 * frame.sun_direction.w;

    let disc = square(at.xy, 0.036) * step(at.z, 0.0);
    let seas = step(0.62, hash(floor(vec3(at.xy * 111.0, 3.0))).x);
    let halo = 0.0003 / (dot(at.xy, at.xy) + 0.004) * saturate(-at.z);
    return mix(starlight + vec3(0.6, 0.7, 1.0) * halo, vec3(0.82, 0.86, 0.95) * (1.0 - 0.35 * seas), disc);
}

// Clouds lie on a dome that moves with the eye, so the sky is the same everywhere in the world.
fn with_clouds(direction: vec3<f32>, bodies: vec3<f32>) -> vec4<f32> {
    let height = max(direction.y, 0.0);
    let uv = direction.xz / (height + 0.12) * 0.085 + vec2(frame.fog.w, 0.0);
    // Red is the cover and green how much light comes through.
    let cloud = textureSampleLevel(cloud_texture, cloud_sampler, uv, 0.0);
    let clear = haze(direction);
    let cover = smoothstep(0.50, 0.60, cloud.r) * smoothstep(0.02, 0.25, height) * frame.cloud_colour.a;
    let lit = mix(clear * 0.55 + frame.cloud_colour.rgb * 0.38, frame.cloud_colour.rgb + clear * 0.12, cloud.g);
    return vec4(encoded(mix(clear + bodies * saturate(direction.y * 25.0 + 0.3), lit, cover)), 1.0);
}

@fragment
fn day(in: Fragment) -> @location(0) vec4<f32> {
    let direction = normalize(in.ray);
    return with_clouds(direction, sun(celestial(direction)));
}

@fragment
fn night(in: Fragment) -> @location(0) vec4<f32> {
    let direction = normalize(in.ray);
    let at = celestial(direction);
    return with_clouds(direction, sun(at) + moon_and_stars(at));
}
