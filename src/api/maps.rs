//! Towns and regions on the wire.

use bytes::Bytes;
use prost::{Message, encoding};

use super::{
    Encoded, Malformed,
    encoded::{assign, decode_into, next_field},
    pb,
};
use crate::{
    catalog::Size,
    model::{Map, Rect},
};

/// The tags in both `LoadInstanceRequest` and `UploadInstanceRequest`.
const TOWNS: u32 = 2;
const REGIONS: u32 = 3;

/// Small enough for the server to decode one piece while the client encodes the next.
const PIECE_BYTES: usize = 120 << 10;

/// The towns and regions of one request, counted but not yet decoded.
pub(crate) struct Piece {
    bytes: Bytes,
    /// Its `name_bytes` is an upper bound.
    pub size: Size,
}

impl Piece {
    /// Splits a load or upload request into its towns and regions, and its other fields.
    pub fn skim<T: Message + Default>(request: Encoded<T>) -> Result<(T, Self), Malformed> {
        let mut size = Size::default();
        let fields = request.skim(|tag, payload| {
            match tag {
                TOWNS => size.towns += 1,
                REGIONS => size.regions += 1,
                _ => return Ok(false),
            }
            size.name_bytes += payload.len();
            Ok(true)
        })?;
        Ok((fields, Self { bytes: request.bytes().clone(), size }))
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    pub fn append_to(self, map: &mut Map) -> Result<(), Malformed> {
        let (mut town, mut region) = (pb::Town::default(), pb::Region::default());
        let mut rest = &self.bytes[..];
        while !rest.is_empty() {
            match next_field(&mut rest)? {
                (TOWNS, _, payload) => {
                    decode_into(&mut town, payload)?;
                    map.push_town([town.x, town.y], &town.name);
                }
                (REGIONS, _, payload) => {
                    decode_into(&mut region, payload)?;
                    let (min, max) = ([region.min_x, region.min_y], [region.max_x, region.max_y]);
                    map.push_region(Rect { min, max }, &region.name);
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
    let (mut town, mut region) = (pb::Town::default(), pb::Region::default());
    std::iter::from_fn(move || {
        // The header goes alone, so that a refusal comes before the bulk is sent.
        if let header @ Some(_) = header.take() {
            let request = pb::UploadInstanceRequest { header, ..Default::default() };
            return Some(Encoded::new(request.encode_to_vec()));
        }
        let mut out = Vec::with_capacity(PIECE_BYTES + 512);
        while out.len() < PIECE_BYTES {
            if let Some((index, &point)) = towns.next() {
                [town.x, town.y] = point;
                assign(&mut town.name, map.town_name(index));
                encoding::message::encode(TOWNS, &town, &mut out);
            } else if let Some((index, rect)) = regions.next() {
                ([region.min_x, region.min_y], [region.max_x, region.max_y]) = (rect.min, rect.max);
                assign(&mut region.name, map.region_name(index));
                encoding::message::encode(REGIONS, &region, &mut out);
            } else {
                break;
            }
        }
        (!out.is_empty()).then(|| Encoded::new(out))
    })
}
