//! Patches: the rows of a level that are stored exactly, because its points would break a promise there.

use crate::coding::stream;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{Error, Result};

/// Reads a count, the rows skipped before each patch, and what each adds to its row's ordinal.
pub(crate) fn apply<T: Number>(cursor: &mut Cursor, values: &mut [T]) -> Result<()> {
    let count = cursor.count(values.len())?;
    let gaps = stream::read(cursor, count)?;
    let corrections = stream::read(cursor, count)?;
    let mut rows = values.iter_mut();
    for (&gap, &correction) in gaps.iter().zip(corrections.iter()) {
        let value = usize::try_from(gap).ok().and_then(|gap| rows.nth(gap));
        let value = value.ok_or(Error::Damaged("a patch lies past the last row"))?;
        *value = T::from_ordinal(value.ordinal().wrapping_add(correction));
    }
    Ok(())
}
