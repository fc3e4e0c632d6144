// The sky: one full-screen triangle at infinity, drawn after the terrain so that only uncovered pixels are
// shaded.

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) ray: vec3<f32>,
    // The same ray in the coordinates that rotate with the sky: the sun is at +z and the moon at -z.
    @location(1) celestial: vec3<f32>,
    // `w` is how far the clouds have drifted.
    @location(2) @interpolate(flat, either) zenith: vec4<f32>,
    // `w` is how bright the stars are.
    @location(3) @interpolate(flat, either) horizon: vec4<f32>,
    @location(4) @interpolate(flat, either) glow: vec3<f32>,
    @location(5) @interpolate(flat, either) sun_colour: vec3<f32>,
    @location(6) @interpolate(flat, either) cloud_colour: vec4<f32>,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let corner = vec2(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
    let ray = frame.ahead.xyz + frame.right.xyz * corner.x + frame.up.xyz * corner.y;
    let sun = frame.sun_direction.xyz;
    return Fragment(
        vec4(corner, 0.0, 1.0),
        ray,
        ray * mat3x3(frame.pole.xyz, cross(sun, frame.pole.xyz), sun),
        vec4(frame.zenith.rgb, frame.fog.w),
        vec4(frame.horizon.rgb, frame.sun_direction.w),
        frame.glow.rgb,
        frame.sun_colour.rgb,
        frame.cloud_colour,
    );
}

// The coverage of a square, with an edge that is antialiased over about a pixel.
fn square(at: vec2<f32>, half_width: f32) -> f32 {
    return saturate((half_width - max(abs(at.x), abs(at.y))) * 500.0);
}

fn sun(at: vec3<f32>) -> f32 {
    let halo = 0.006 / (dot(at.xy, at.xy) + 0.006);
    return (square(at.xy, 0.042) * 4.0 + halo * 0.55) * saturate(at.z);
}

fn hash(cell: vec3<f32>) -> vec2<f32> {
    let whole = bitcast<vec3<u32>>(vec3<i32>(cell)) * vec3(0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du);
    var bits = whole.x ^ whole.y ^ whole.z;
    bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
    bits = (bits ^ (bits >> 13u)) * 0x297a2d39u;
    return vec2(f32(bits >> 16u), f32((bits >> 4u) & 0xffffu)) / 65535.0;
}

fn moon_and_stars(at: vec3<f32>, brightness: f32) -> vec3<f32> {
    // One cell in fifty of a grid round the eye holds a star.
    let grid = at * 110.0;
    let random = hash(floor(grid));
    let star = saturate(1.0 - length(fract(grid) - 0.5) * (4.6 - 2.0 * random.y)) * step(0.93, random.x);
    let starlight = mix(vec3(1.0, 0.8, 0.6), vec3(0.7, 0.85, 1.0), random.y) * star * 2.2 * brightness;

    let disc = square(at.xy, 0.036) * step(at.z, 0.0);
    let seas = step(0.62, hash(floor(vec3(at.xy * 111.0, 3.0))).x);
    let halo = 0.0003 / (dot(at.xy, at.xy) + 0.004) * saturate(-at.z);
    return mix(starlight + vec3(0.6, 0.7, 1.0) * halo, vec3(0.82, 0.86, 0.95) * (1.0 - 0.35 * seas), disc);
}

// Clouds lie on a dome that moves with the eye, so the sky is the same everywhere in the world.
fn with_clouds(in: Fragment, bodies: vec3<f32>) -> vec4<f32> {
    let scale = inverseSqrt(dot(in.ray, in.ray));
    let direction = in.ray * scale;
    let height = max(direction.y, 0.0);
    let st = direction.xz * (0.085 / (height + 0.12)) + vec2(in.zenith.w, 0.0);
    let thickness = textureSampleLevel(cloud_texture, cloud_sampler, st, 0.0).r;
    let clear = clear_sky(height, in.celestial.z * scale, in.zenith.rgb, in.horizon.rgb, in.glow);
    let cover = smoothstep(0.50, 0.60, thickness) * smoothstep(0.02, 0.25, height) * in.cloud_colour.a;
    let shade = saturate((thickness - 0.58) * 5.5);
    let cloud = in.cloud_colour.rgb * (1.0 - 0.62 * shade) + clear * (0.12 + 0.43 * shade);
    return vec4(srgb_from_linear(mix(clear + bodies * saturate(direction.y * 25.0 + 0.3), cloud, cover)), 1.0);
}

fn celestial(in: Fragment) -> vec3<f32> {
    return in.celestial * inverseSqrt(dot(in.ray, in.ray));
}

@fragment
fn day(in: Fragment) -> @location(0) vec4<f32> {
    return with_clouds(in, in.sun_colour * sun(celestial(in)));
}

@fragment
fn night(in: Fragment) -> @location(0) vec4<f32> {
    let at = celestial(in);
    return with_clouds(in, in.sun_colour * sun(at) + moon_and_stars(at, in.horizon.w));
}
