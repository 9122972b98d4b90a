//! The bytes of stored objects. `docs/store.md` lays them out.

use std::time::{Duration, Instant};

use bytes::{Buf, BufMut};

use super::{
    Error, Size,
    content::{self, id_of},
    error::Object,
};
use crate::{
    model::{Instance, InstanceId, InstanceName, Map, MapError},
    solver::{self, Table},
};

const VERSION: u32 = 1;
const INSTANCE_MAGIC: &[u8; 8] = b"SPANQINS";
const NAME_MAGIC: &[u8; 8] = b"SPANQNAM";

/// Every version starts with its magic, its number and their own checksum, so that a damaged
/// number is never taken for a newer format.
const PREAMBLE_BYTES: usize = 16;
pub(super) const HEADER_BYTES: usize = PREAMBLE_BYTES + 32 + 3 * 4 + 8 + 32 + 4;
const NAME_BYTES: usize = PREAMBLE_BYTES + 32 + 4;
/// All names share their preamble, and a few bytes of an id could match another by chance.
const SHORTEST_TELLING_CUT: usize = PREAMBLE_BYTES + 8;

pub(super) fn max_object_bytes(size: Size) -> usize {
    HEADER_BYTES + size.content_bytes() + 4 * size.towns
}

/// A checked map, ready to store and to serve.
pub(super) struct Built {
    pub instance: Instance,
    pub table: Table,
    pub object: Vec<u8>,
    pub took: Duration,
}

/// Builds the table of `map` while its content is written and hashed.
pub(super) fn build(map: &Map) -> Result<Built, MapError> {
    let started = Instant::now();
    let size = Size::of(map);
    let write_content = || {
        let mut object = Vec::with_capacity(max_object_bytes(size));
        object.resize(HEADER_BYTES, 0);
        content::write(map, |piece| object.extend_from_slice(piece));
        (id_of(&object[HEADER_BYTES..]), object)
    };
    let (table, (id, mut object)) = solver::with_two_threads(map.places(), || {
        solver::both(|| Table::build(map), write_content)
    });
    let table = table?;

    let content_end = object.len();
    object.extend(table.lengths().flat_map(u32::to_le_bytes));
    let instance = Instance {
        id,
        town_count: size.towns as u32,
        region_count: size.regions as u32,
        min_airports: table.min_airports(),
        units: map.units(),
    };

    let mut header = preamble(INSTANCE_MAGIC);
    header.put_slice(&id.0);
    header.put_u32_le(instance.town_count);
    header.put_u32_le(instance.region_count);
    header.put_u32_le(instance.min_airports);
    header.put_u64_le((content_end - HEADER_BYTES) as u64);
    header.put_slice(&id_of(&object[content_end..]).0);
    seal(&mut header);
    object[..HEADER_BYTES].copy_from_slice(&header);
    Ok(Built { instance, table, object, took: started.elapsed() })
}

struct Header {
    instance: Instance,
    content_bytes: u64,
    lengths_digest: [u8; 32],
}

fn header(id: InstanceId, object: &[u8]) -> Result<Header, Error> {
    let what = || Object::Instance(id);
    let mut fields = open(object, INSTANCE_MAGIC, HEADER_BYTES, what)?;
    let instance = Instance {
        id: InstanceId(digest(&mut fields)),
        town_count: fields.get_u32_le(),
        region_count: fields.get_u32_le(),
        min_airports: fields.get_u32_le(),
        units: None,
    };
    if instance.id != id {
        return Err(Error::Damaged(what(), "it holds another instance"));
    }
    let fits = |count: u32| i32::try_from(count).is_ok();
    let possible = (1..=instance.town_count).contains(&instance.min_airports);
    if !(possible && fits(instance.town_count) && fits(instance.region_count)) {
        return Err(Error::Damaged(what(), "its counts are impossible"));
    }
    Ok(Header { instance, content_bytes: fields.get_u64_le(), lengths_digest: digest(&mut fields) })
}

/// Describes an instance from the first [`HEADER_BYTES`] of its object.
pub(super) fn describe(id: InstanceId, start: &[u8]) -> Result<Instance, Error> {
    header(id, start).map(|header| header.instance)
}

/// An instance's object, every byte of which has been checked.
pub(super) struct Stored<'a> {
    pub instance: Instance,
    content: &'a [u8],
    lengths: Vec<u32>,
}

pub(super) fn verify(id: InstanceId, object: &[u8]) -> Result<Stored<'_>, Error> {
    let damaged = |cause| Error::Damaged(Object::Instance(id), cause);
    let Header { instance, content_bytes, lengths_digest } = header(id, object)?;
    let roads = u64::from(instance.town_count - instance.min_airports);
    let body = &object[HEADER_BYTES..];
    if content_bytes.checked_add(4 * roads) != Some(body.len() as u64) {
        return Err(damaged("it has the wrong size"));
    }
    let (content, lengths) = body.split_at(content_bytes as usize);
    if id_of(content) != id || id_of(lengths).0 != lengths_digest {
        return Err(damaged("its checksum fails"));
    }
    if content::counts(content) != Some([instance.town_count, instance.region_count]) {
        return Err(damaged("its header disagrees with its content"));
    }
    let lengths: Vec<u32> = lengths.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
    if !lengths.is_sorted() {
        return Err(damaged("its roads are out of order"));
    }
    Ok(Stored { instance, content, lengths })
}

impl Stored<'_> {
    pub fn table(&self) -> Table {
        Table::from_lengths(self.instance.town_count, &self.lengths, self.instance.units)
    }

    pub fn map(&self) -> Result<Map, Error> {
        let what = Object::Instance(self.instance.id);
        content::read(self.content).ok_or(Error::Damaged(what, "its content is malformed"))
    }
}

pub(super) fn name_record(id: InstanceId) -> Vec<u8> {
    let mut record = preamble(NAME_MAGIC);
    record.put_slice(&id.0);
    seal(&mut record);
    record
}

pub(super) fn read_name(name: &InstanceName, record: &[u8]) -> Result<InstanceId, Error> {
    let what = || Object::Name(name.clone());
    let mut fields = open(record, NAME_MAGIC, NAME_BYTES, what)?;
    if record.len() != NAME_BYTES {
        return Err(Error::Damaged(what(), "it has the wrong size"));
    }
    Ok(InstanceId(digest(&mut fields)))
}

/// Whether what is left of a damaged name shows that it pointed at `id`: it is a cut of that record
/// with enough of the id, or its whole id or its checksum has survived.
pub(super) fn may_have_named(damaged: &[u8], id: InstanceId) -> bool {
    let record = name_record(id);
    let survives = |part: std::ops::Range<usize>| damaged.get(part.clone()) == record.get(part);
    (damaged.len() >= SHORTEST_TELLING_CUT && record.starts_with(damaged))
        || survives(PREAMBLE_BYTES..NAME_BYTES - 4)
        || survives(NAME_BYTES - 4..NAME_BYTES)
}

fn preamble(magic: &[u8; 8]) -> Vec<u8> {
    let mut bytes = magic.to_vec();
    bytes.put_u32_le(VERSION);
    seal(&mut bytes);
    bytes
}

/// Appends a checksum of `bytes`.
fn seal(bytes: &mut Vec<u8>) {
    bytes.put_u32_le(crc32fast::hash(bytes));
}

/// The first `length` bytes of `object` less their seal, if that holds.
fn unseal(object: &[u8], length: usize) -> Result<&[u8], &'static str> {
    let sealed = object.get(..length).and_then(<[u8]>::split_last_chunk);
    let (bytes, checksum) = sealed.ok_or("it is cut short")?;
    if crc32fast::hash(bytes).to_le_bytes() == *checksum {
        Ok(bytes)
    } else {
        Err("its checksum fails")
    }
}

/// The fields between the preamble and the seal of a header that has `length` bytes in all.
fn open<'a>(
    object: &'a [u8],
    magic: &[u8; 8],
    length: usize,
    what: impl Fn() -> Object,
) -> Result<&'a [u8], Error> {
    let damaged = |cause| Error::Damaged(what(), cause);
    let preamble = unseal(object, PREAMBLE_BYTES).map_err(damaged)?;
    let mut version =
        preamble.strip_prefix(magic).ok_or_else(|| damaged("it is of another kind"))?;
    match version.get_u32_le() {
        0 => Err(damaged("it has no format")),
        VERSION => Ok(&unseal(object, length).map_err(damaged)?[PREAMBLE_BYTES..]),
        newer => Err(Error::TooNew(what(), newer)),
    }
}

fn digest(fields: &mut &[u8]) -> [u8; 32] {
    let mut digest = [0; 32];
    fields.copy_to_slice(&mut digest);
    digest
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, rngs::StdRng};

    use super::*;
    use crate::model::{Region, Town};

    fn map() -> Map {
        let mut map = Map::new();
        for (x, name) in [(0, "Ash"), (4, ""), (10, "Köln"), (30, "")] {
            map.add_town(&Town::new(x, -1).named(name));
        }
        map.add_region(&Region::new(20, -5, 21, 5).named("Lake"));
        map
    }

    #[test]
    fn an_object_gives_back_its_map_and_table() {
        let built = build(&map()).unwrap();
        let stored = verify(built.instance.id, &built.object).unwrap();
        assert_eq!(stored.instance, built.instance);
        assert_eq!(stored.map().unwrap(), map());
        assert_eq!(stored.table().lengths().collect::<Vec<_>>(), [4, 6]);
    }

    #[test]
    fn every_flipped_bit_and_every_cut_is_damage() {
        let Built { instance, object, .. } = build(&map()).unwrap();
        let name: InstanceName = "north".parse().unwrap();
        let harmed = |bytes: Vec<u8>| {
            let flips = (0..8 * bytes.len()).map(|bit| {
                let mut flipped = bytes.clone();
                flipped[bit / 8] ^= 1 << (bit % 8);
                flipped
            });
            let cuts = (0..bytes.len()).map(|length| bytes[..length].to_vec());
            flips.chain(cuts).chain([[&bytes[..], &[0]].concat()]).collect::<Vec<_>>()
        };
        for object in harmed(object) {
            assert!(matches!(verify(instance.id, &object), Err(Error::Damaged(..))));
        }
        for record in harmed(name_record(instance.id)) {
            assert!(matches!(read_name(&name, &record), Err(Error::Damaged(..))));
            assert_eq!(may_have_named(&record, instance.id), record.len() >= 24);
            assert!(!may_have_named(&record, InstanceId([7; 32])));
        }
    }

    /// Resealing takes the mangled fields past the header's checksum, to the checks behind it.
    #[test]
    fn mangled_objects_give_an_error_or_the_right_map() {
        let Built { instance, object, .. } = build(&map()).unwrap();
        let mut rng = StdRng::seed_from_u64(9);
        for _ in 0..5000 {
            let mut mangled = object.clone();
            for _ in 0..rng.random_range(1..4) {
                let at = rng.random_range(0..mangled.len());
                match rng.random_range(0..4) {
                    0 => drop(mangled.remove(at)),
                    1 => mangled.insert(at, rng.random()),
                    2 => mangled[at] = 0xff,
                    _ => mangled[at] = rng.random(),
                }
            }
            _ = content::read(&mangled[HEADER_BYTES..]);
            if let Ok(stored) = verify(instance.id, &mangled) {
                assert_eq!((stored.instance, stored.lengths), (instance, vec![4, 6]));
            }
            let checksum = crc32fast::hash(&mangled[..HEADER_BYTES - 4]);
            mangled[HEADER_BYTES - 4..HEADER_BYTES].copy_from_slice(&checksum.to_le_bytes());
            if let Ok(stored) = verify(instance.id, &mangled) {
                assert_eq!(stored.map().unwrap(), map());
                assert_eq!((stored.instance, stored.lengths), (instance, vec![4, 6]));
            }
        }
    }
}
