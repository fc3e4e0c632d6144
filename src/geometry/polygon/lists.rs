//! Storage for polygons' vertex lists: one free list for each common length, and the heap beyond.

use crate::memory::{FreeList, FreeListConfig, Overrun, Place, Pool};

/// Names a list. Its length says which free list holds it.
#[derive(Clone, Copy, Debug)]
pub struct ListId {
    len: u32,
    place: Place,
}

macro_rules! vertex_lists {
    ($($field:ident $len:literal)*) => {
        pub struct VertexLists {
            $($field: FreeList<[Place; $len]>,)*
            longer: FreeList<Box<[Place]>>,
        }

        impl VertexLists {
            pub fn new(config: &FreeListConfig) -> Self {
                Self { $($field: FreeList::new(config.clone()),)* longer: FreeList::new(config.clone()) }
            }

            #[inline]
            pub fn insert(&mut self, vertices: &[Place]) -> ListId {
                let place = match vertices.len() {
                    $($len => self.$field.insert(std::array::from_fn(|i| vertices[i])).place(),)*
                    _ => self.longer.insert(vertices.into()).place(),
                };
                ListId { len: vertices.len() as u32, place }
            }

            #[inline]
            pub fn get(&self, id: ListId) -> &[Place] {
                match id.len {
                    $($len => self.$field.at(id.place),)*
                    _ => self.longer.at(id.place),
                }
            }

            #[inline]
            pub fn remove(&mut self, id: ListId) {
                match id.len {
                    $($len => _ = self.$field.remove_at(id.place),)*
                    _ => _ = self.longer.remove_at(id.place),
                }
            }

            pub fn len(&self) -> usize {
                $(self.$field.len() +)* self.longer.len()
            }
        }

        impl Pool for VertexLists {
            fn purge(&mut self) -> usize {
                $(self.$field.purge() +)* self.longer.purge()
            }

            fn check(&self) -> Result<(), Overrun> {
                $(self.$field.check()?;)*
                self.longer.check()
            }
        }
    };
}

vertex_lists! {
    of_3 3 of_4 4 of_5 5 of_6 6 of_7 7 of_8 8 of_9 9 of_10 10 of_11 11 of_12 12 of_13 13 of_14 14 of_15 15
    of_16 16 of_17 17 of_18 18 of_19 19 of_20 20
}
