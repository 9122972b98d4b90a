//! Where a listing goes on after a page.
//!
//! A cursor has the form of an id, and the next page starts with the first id above it. Replicas of
//! every version read it so, which keeps a listing whole through a rolling upgrade.
//!
//! Any value from a page's last id up to the next id would do. We use that freedom to carry a
//! number that all pages of one listing share:
//!
//! | bytes    | content                                              |
//! |----------|------------------------------------------------------|
//! | 0 to 15  | the first 16 bytes of the page's last id, plus one   |
//! | 16 to 23 | zeros, which tell such a cursor from a plain id      |
//! | 24 to 31 | the listing's number                                 |

use bytes::{Buf, BufMut};

use crate::model::InstanceId;

/// Tells the pages of one listing from those of all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ListingNumber(u64);

impl ListingNumber {
    pub fn random() -> Self {
        Self(fastrand::u64(..))
    }

    /// The number that a cursor carries, unless it is a plain id.
    pub fn in_cursor(cursor: InstanceId) -> Option<Self> {
        let mut second_half = &cursor.0[16..];
        let zeros = second_half.get_u64();
        let number = second_half.get_u64();
        (zeros == 0).then_some(Self(number))
    }

    /// A cursor that is at least `last` and below `next`. It is plain `last` if the two are too
    /// close for a number to fit between them.
    pub fn cursor_between(self, last: InstanceId, next: InstanceId) -> InstanceId {
        let first_half = last.0.as_slice().get_u128();
        let mut cursor = InstanceId([0; 32]);
        let mut fields = cursor.0.as_mut_slice();
        fields.put_u128(first_half.saturating_add(1));
        fields.put_u64(0);
        fields.put_u64(self.0);
        if (last..next).contains(&cursor) { cursor } else { last }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn id(fill: u8, last_byte: u8) -> InstanceId {
        let mut digest = [fill; 32];
        digest[31] = last_byte;
        InstanceId(digest)
    }

    #[test]
    fn a_cursor_lies_between_two_pages_and_gives_back_its_number() {
        let number = ListingNumber::random();
        let cursor = number.cursor_between(id(7, 7), id(8, 8));
        assert!(id(7, 7) < cursor && cursor < id(8, 8));
        assert_eq!(ListingNumber::in_cursor(cursor), Some(number));
        assert_eq!(ListingNumber::in_cursor(id(7, 7)), None);
    }

    #[test]
    fn between_neighbouring_ids_the_cursor_is_the_last_id() {
        for fill in [0, 7, 0xff] {
            let cursor = ListingNumber::random().cursor_between(id(fill, 1), id(fill, 2));
            assert_eq!(cursor, id(fill, 1));
        }
    }
}
