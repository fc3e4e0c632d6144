//! Approximate light for far (LOD) tiles, whose cells are larger than real ones. It keeps deep water and the
//! insides of distant builds dark.

use glam::IVec3;

use super::daylight::light_isolated;
use super::grid::{Channel, Light, LightGrid, MAX_LIGHT};
use crate::geometry::position::{LocalPos, SECTION_EDGE};
use crate::world::column::{Column, ColumnCells};

/// Air with at least this much sky light is given full sky light. Otherwise every tree's shadow would split
/// the quads of the ground.
const NEARLY_OPEN_SKY: u8 = 10;

/// Lights a column whose cells are each as high as `step` real ones.
pub fn light_coarse(cells: ColumnCells, step: u8) -> Column {
    let mut column = light_isolated(cells);
    let faded = |level: u8| MAX_LIGHT.saturating_sub((MAX_LIGHT - level).saturating_mul(step));
    // For a cell of air, and of water.
    let tables = [false, true].map(|is_water| {
        std::array::from_fn::<_, 256, _>(|index| {
            let light = Light(index as u8);
            let sky =
                if !is_water && light.sky() >= NEARLY_OPEN_SKY { MAX_LIGHT } else { faded(light.sky()) };
            light.with_level(Channel::Sky, sky).with_level(Channel::Block, faded(light.block()))
        })
    });
    for section in column.sections.iter_mut().filter(|section| !section.light.is_uniform()) {
        for (lights, row) in section.light.cells_mut().chunks_exact_mut(32).zip(section.cells.rows()) {
            for (x, light) in lights.iter_mut().enumerate() {
                *light = tables[(row.water >> x & 1) as usize][usize::from(light.0)];
            }
        }
    }
    column
}

/// Lights `beside`, the one column that serves as all four neighbours of a far tile. Each cell on its border
/// copies the light of the tile's adjacent cell or, if that is opaque, of the first cell above it that is
/// not.
pub fn light_border(column: &Column, beside: &mut Column) {
    let last = SECTION_EDGE - 1;
    let edges = (0..SECTION_EDGE).flat_map(|along| {
        [0, last].into_iter().flat_map(move |end| {
            [(IVec3::new(end, 0, along), IVec3::X), (IVec3::new(along, 0, end), IVec3::Z)]
                .map(|(inner, across)| (inner, inner + across * (last - 2 * end)))
        })
    });
    let mut edges: Vec<_> = edges.map(|(inner, outer)| (inner, outer, Light::OPEN_SKY)).collect();
    let sections = column.sections.iter().zip(&mut beside.sections).rev();
    for (own, border) in
        sections.skip_while(|(own, _)| own.light.is_same_uniform_grid(&LightGrid::open_sky()))
    {
        border.light = LightGrid::dark();
        // Where both are solid throughout, no face samples the border's light.
        if border.cells.as_uniform().is_some_and(|block| block.state().is_opaque()) {
            continue;
        }
        let lights = border.light.cells_mut();
        for (inner, outer, carried) in &mut edges {
            for y in (0..SECTION_EDGE).rev() {
                let (inner, outer) =
                    (LocalPos::wrapping(inner.with_y(y)), LocalPos::wrapping(outer.with_y(y)));
                if own.cells.rows()[inner.row()].opaque & inner.bit() == 0 {
                    *carried = own.light.get(inner);
                }
                // A corner cell is adjacent to two of the tile's cells, and takes the brighter.
                lights[outer.index()].0 = lights[outer.index()].0.max(carried.0);
            }
        }
    }
}
