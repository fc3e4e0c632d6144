//! How quads are indexed. Every slot is four vertices, so all draws but the sorted ones share one index buffer.

/// The most quads in one draw: what 16-bit indices can number.
pub const MAX_DRAW_QUADS: u32 = 1 << 14;
/// Two triangles, by corner.
pub const QUAD_INDICES: [u32; 6] = [0, 1, 2, 0, 2, 3];

/// The contents of the shared index buffer.
pub fn quad_indices() -> Vec<u16> {
    (0..MAX_DRAW_QUADS).flat_map(|quad| QUAD_INDICES.map(|corner| (quad * 4 + corner) as u16)).collect()
}
