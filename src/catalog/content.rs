//! A map as the bytes whose digest is its id. They never change.

use sha2::{Digest, Sha256};

use crate::{
    model::{Instance, InstanceId, Map, Rect},
    solver,
};

const TAG: &[u8] = b"spanquote.v1";
const TOWN_BYTES: usize = 12;
const REGION_BYTES: usize = 20;

/// What a map's demands on the store and on memory depend on.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    pub towns: usize,
    pub regions: usize,
    pub name_bytes: usize,
}

impl Size {
    pub fn of(map: &Map) -> Self {
        Self { towns: map.points().len(), regions: map.rects().len(), name_bytes: map.name_bytes() }
    }

    /// At least the size of an instance whose stored object has `object_bytes`.
    pub(super) fn within(instance: &Instance, object_bytes: usize) -> Self {
        let (towns, regions) = (instance.town_count as usize, instance.region_count as usize);
        let unnamed = Self { towns, regions, name_bytes: 0 };
        Self { name_bytes: object_bytes.saturating_sub(unnamed.content_bytes()), ..unnamed }
    }

    /// How many bytes the id is the digest of.
    pub fn content_bytes(self) -> usize {
        TAG.len() + 8 + self.towns * TOWN_BYTES + self.regions * REGION_BYTES + self.name_bytes
    }

    /// An upper bound on the memory that the map itself takes.
    pub fn map_bytes(self) -> usize {
        self.towns * 16 + self.regions * 24 + self.name_bytes
    }

    /// An upper bound on the memory that the map, its stored object and a build take together.
    pub fn build_bytes(self) -> usize {
        let object = super::format::max_object_bytes(self);
        self.map_bytes() + object + solver::working_bytes(self.towns, self.regions)
    }
}

pub(super) fn id_of(content: &[u8]) -> InstanceId {
    InstanceId(Sha256::digest(content).into())
}

/// The id that `map` has, or would have if it were loaded. The map is not checked.
pub(crate) fn instance_id(map: &Map) -> InstanceId {
    let mut hasher = Sha256::new();
    write(map, |piece| hasher.update(piece));
    InstanceId(hasher.finalize().into())
}

/// Passes the content of `map` to `out`, a few bytes at a time.
pub(super) fn write(map: &Map, mut out: impl FnMut(&[u8])) {
    out(TAG);
    for count in [map.points().len(), map.rects().len()] {
        out(&(count as u32).to_le_bytes());
    }
    for (index, &[x, y]) in map.points().iter().enumerate() {
        let name = map.town_name(index);
        write_item([x, y, name.len() as i32], name, &mut out);
    }
    for (index, Rect { min, max }) in map.rects().iter().enumerate() {
        let name = map.region_name(index);
        write_item([min[0], min[1], max[0], max[1], name.len() as i32], name, &mut out);
    }
}

fn write_item<const N: usize>(numbers: [i32; N], name: &str, out: &mut impl FnMut(&[u8])) {
    out(numbers.map(i32::to_le_bytes).as_flattened());
    if !name.is_empty() {
        out(name.as_bytes());
    }
}

/// How many towns and regions `content` says that it has.
pub(super) fn counts(content: &[u8]) -> Option<[u32; 2]> {
    numbers(&mut content.strip_prefix(TAG)?).map(|counts| counts.map(i32::cast_unsigned))
}

/// The reverse of [`write`].
pub(super) fn read(content: &[u8]) -> Option<Map> {
    let mut rest = content.strip_prefix(TAG)?;
    let [towns, regions] = numbers(&mut rest)?;
    let mut map = Map::new();
    for _ in 0..towns {
        map.push_town(numbers(&mut rest)?, name(&mut rest)?);
    }
    for _ in 0..regions {
        let rect = Rect { min: numbers(&mut rest)?, max: numbers(&mut rest)? };
        map.push_region(rect, name(&mut rest)?);
    }
    rest.is_empty().then_some(map)
}

fn numbers<const N: usize>(rest: &mut &[u8]) -> Option<[i32; N]> {
    let (words, _) = rest.split_off(..4 * N)?.as_chunks();
    Some(std::array::from_fn(|index| i32::from_le_bytes(words[index])))
}

fn name<'a>(rest: &mut &'a [u8]) -> Option<&'a str> {
    let [length] = numbers(rest)?;
    str::from_utf8(rest.split_off(..usize::try_from(length).ok()?)?).ok()
}
