//! Towns and regions on the wire.

use bytes::Bytes;
use prost::Message;

use super::{
    Encoded, Malformed,
    encoded::buffer,
    pb,
    record::{Record, put_number, put_record, put_text, unzigzag, zigzag},
};
use crate::model::{Map, Rect};

/// The tags in both `LoadInstanceRequest` and `UploadInstanceRequest`.
const TOWNS: u32 = 2;
const REGIONS: u32 = 3;

/// Small enough for the server to decode one piece while the client encodes the next.
const PIECE_BYTES: usize = 120 << 10;

/// The towns and regions of one request, counted but not yet decoded.
pub(crate) struct Piece {
    bytes: Bytes,
    pub towns: usize,
    pub regions: usize,
    /// An upper bound on the bytes of all their names.
    pub max_name_bytes: usize,
}

impl Piece {
    /// Splits a load or upload request into its towns and regions, and its other fields.
    pub fn skim<T: Message + Default>(request: Encoded<T>) -> Result<(T, Self), Malformed> {
        let mut piece =
            Self { bytes: request.bytes().clone(), towns: 0, regions: 0, max_name_bytes: 0 };
        let fields = request.skim(|tag, payload| {
            match tag {
                TOWNS => piece.towns += 1,
                REGIONS => piece.regions += 1,
                _ => return Ok(false),
            }
            piece.max_name_bytes += payload.len();
            Ok(true)
        })?;
        Ok((fields, piece))
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    pub fn append_to(self, map: &mut Map) -> Result<(), Malformed> {
        let mut rest = &self.bytes[..];
        while !rest.is_empty() {
            match Record::next(&mut rest)? {
                (TOWNS, Some(town)) => {
                    let ([x, y, _], name) = town.read(3)?;
                    map.push_town([unzigzag(x), unzigzag(y)], name);
                }
                (REGIONS, Some(region)) => {
                    let ([min_x, min_y, max_x, max_y, _], name) = region.read(5)?;
                    let min = [unzigzag(min_x), unzigzag(min_y)];
                    map.push_region(Rect { min, max: [unzigzag(max_x), unzigzag(max_y)] }, name);
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// The requests that upload `map`, encoded as they are asked for.
pub(crate) fn upload_pieces(
    header: pb::UploadHeader,
    map: &Map,
) -> impl Iterator<Item = Encoded<pb::UploadInstanceRequest>> {
    let mut header = Some(header);
    let mut towns = map.points().iter().enumerate();
    let mut regions = map.rects().iter().enumerate();
    std::iter::from_fn(move || {
        // The header goes alone, so that a refusal comes before the bulk is sent.
        if let header @ Some(_) = header.take() {
            return Some(Encoded::of(&pb::UploadInstanceRequest { header, ..Default::default() }));
        }
        let mut out = buffer(PIECE_BYTES + 512);
        while out.len() < PIECE_BYTES {
            if let Some((index, &point)) = towns.next() {
                put_place(TOWNS, point, map.town_name(index), &mut out);
            } else if let Some((index, Rect { min, max })) = regions.next() {
                let edges = [min[0], min[1], max[0], max[1]];
                put_place(REGIONS, edges, map.region_name(index), &mut out);
            } else {
                break;
            }
        }
        Some(Encoded::new(out)).filter(|piece| piece.len() > 0)
    })
}

/// A town and a region each have their coordinates first, and then their name.
#[inline]
fn put_place<const N: usize>(tag: u32, coordinates: [i32; N], name: &str, out: &mut Vec<u8>) {
    put_record(tag, out, |out| {
        for (tag, coordinate) in (1..).zip(coordinates) {
            put_number(tag, zigzag(coordinate), out);
        }
        put_text(N as u32 + 1, name, out);
    });
}
