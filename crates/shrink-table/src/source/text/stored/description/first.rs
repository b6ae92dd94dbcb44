//! Version 0 of the stored description, which files of format 1 have. It is only read, and must never change.

use std::io::Read;

use flate2::bufread::DeflateDecoder;
use serde::Deserialize;

use super::{Description, HeadRow, MAX_BYTES, Remark, deserialize};
use crate::source::text::stored::cell::form::{Form, Kind};
use crate::source::text::stored::encoding::Encoding;
use crate::{Error, Result};

#[derive(Deserialize)]
struct Stored {
    encoding: Encoding,
    separator: u8,
    row_end: Vec<u8>,
    comment: Option<Vec<u8>>,
    missing: Vec<Vec<u8>>,
    head: Vec<StoredHeadRow>,
    forms: Vec<StoredForm>,
    remarks: Vec<(Option<u32>, String)>,
}

#[derive(Deserialize)]
struct StoredHeadRow {
    before: Vec<u8>,
    cells: Vec<Option<Vec<u8>>>,
    after: Vec<u8>,
}

#[derive(Deserialize)]
struct StoredForm {
    kind: Kind,
    style: u64,
    missing: Vec<u8>,
    joint: Vec<u8>,
    comma: bool,
    has_groups: bool,
}

pub(super) fn load(deflated: &[u8]) -> Result<Description> {
    let mut body = Vec::new();
    DeflateDecoder::new(deflated).take(MAX_BYTES as u64).read_to_end(&mut body).map_err(|_| Error::inconsistent())?;
    let (stored, _): (Stored, _) = deserialize(&body)?;
    let row = |StoredHeadRow { before, cells, after }| HeadRow { before, cells, after };
    let form = |StoredForm { kind, style, missing, joint, comma, has_groups }| Form {
        style,
        missing,
        joint,
        comma,
        has_groups,
        ..Form::new(kind)
    };
    Ok(Description {
        encoding: stored.encoding,
        separator: stored.separator,
        row_end: stored.row_end,
        comment: stored.comment,
        missing: stored.missing,
        is_missing_by_value: false,
        head: stored.head.into_iter().map(row).collect(),
        forms: stored.forms.into_iter().map(form).collect(),
        remarks: stored.remarks.into_iter().map(|(column, sentence)| (column, Remark::Sentence(sentence))).collect(),
        ..Description::default()
    })
}
