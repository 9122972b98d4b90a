//! A stored name: the id that it points at, in an envelope.
//!
//! Names are in format 1 whatever they point at, so that servers of every version can read them.

use super::envelope::{self, BadObject, CHECKSUM_BYTES, DIGEST_BYTES, PREAMBLE_BYTES};
use crate::{
    catalog::error::{CatalogError, StoredObject},
    model::{InstanceId, InstanceName},
};

const NAME_MAGIC: &[u8; 8] = b"SPANQNAM";
const NAME_FORMAT: u32 = 1;
const CHECKSUM_OFFSET: usize = PREAMBLE_BYTES + DIGEST_BYTES;
const RECORD_BYTES: usize = CHECKSUM_OFFSET + CHECKSUM_BYTES;
/// A record that is cut shorter than this has so few bytes of its id that they could match another
/// id by chance.
const MIN_RECOGNISABLE_BYTES: usize = PREAMBLE_BYTES + 8;

pub(in crate::catalog) fn name_record(id: InstanceId) -> Vec<u8> {
    envelope::wrap(NAME_MAGIC, NAME_FORMAT, &id.0)
}

/// The id in the record that is stored under `name`.
pub(in crate::catalog) fn read_name(
    name: &InstanceName,
    record: &[u8],
) -> Result<InstanceId, CatalogError> {
    read_id(record).map_err(|bad| bad.about(StoredObject::Name(name.clone())))
}

fn read_id(record: &[u8]) -> Result<InstanceId, BadObject> {
    let format = envelope::read_format(record, NAME_MAGIC)?;
    if format > NAME_FORMAT {
        return Err(BadObject::TooNew { format });
    }
    let mut fields = envelope::read_fields(record, RECORD_BYTES)?;
    if record.len() != RECORD_BYTES {
        return Err(BadObject::Damaged("it has the wrong size"));
    }
    Ok(InstanceId(envelope::take_digest(&mut fields)))
}

/// Whether what is left of a damaged record shows that it pointed at `id`.
pub(in crate::catalog) fn damaged_name_pointed_at(damaged: &[u8], id: InstanceId) -> bool {
    let intact = name_record(id);
    let is_cut = damaged.len() >= MIN_RECOGNISABLE_BYTES && intact.starts_with(damaged);
    let has_id = damaged.get(PREAMBLE_BYTES..CHECKSUM_OFFSET) == Some(&id.0);
    let has_checksum = damaged.get(CHECKSUM_OFFSET..RECORD_BYTES) == intact.get(CHECKSUM_OFFSET..);
    is_cut || has_id || has_checksum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_flipped_bit_and_every_cut_is_damage_that_only_its_own_instance_may_repair() {
        let id = InstanceId([3; 32]);
        for record in envelope::damaged_copies(&name_record(id)) {
            assert!(matches!(read_id(&record), Err(BadObject::Damaged(_))));
            assert_eq!(damaged_name_pointed_at(&record, id), record.len() >= 24);
            assert!(!damaged_name_pointed_at(&record, InstanceId([7; 32])));
        }
    }
}
