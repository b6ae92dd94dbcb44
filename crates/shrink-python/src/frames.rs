//! The library's description of a frame, as dictionaries that lack the keys which say nothing.

use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use shrink_table::frame::{ArrowType, Frame, Label, Note};

use crate::errors::to_python;

/// A label in the lists and dictionaries that `_labels.py` makes of it.
fn to_label(encoded: Bound<'_, PyAny>) -> PyResult<Label> {
    let py = encoded.py();
    let compact = [("separators", (",", ":"))].into_py_dict(py)?;
    let json: String = py.import("json")?.call_method("dumps", (encoded,), Some(&compact))?.extract()?;
    json.parse().map_err(|error: shrink_table::Error| to_python(error.into()))
}

fn from_label<'py>(py: Python<'py>, label: Option<&Label>) -> PyResult<Option<Bound<'py, PyAny>>> {
    label.map(|label| py.import("json")?.call_method1("loads", (label.json(),))).transpose()
}

fn get<'py, T: FromPyObjectOwned<'py>>(dict: &Bound<'py, PyDict>, key: &str) -> PyResult<Option<T>> {
    let value = dict.get_item(key)?.filter(|value| !value.is_none());
    value.map(|value| value.extract().map_err(Into::into)).transpose()
}

fn set<'py>(dict: &Bound<'py, PyDict>, key: &str, value: Option<impl IntoPyObject<'py>>) -> PyResult<()> {
    value.map_or(Ok(()), |value| dict.set_item(key, value))
}

pub(crate) fn to_frame(given: &Bound<'_, PyDict>) -> PyResult<Frame> {
    let mut frame = Frame::default();
    frame.levels = get(given, "levels")?.unwrap_or(0);
    let notes: Vec<Bound<'_, PyDict>> = get(given, "columns")?.unwrap_or_default();
    frame.columns = notes.iter().map(to_note).collect::<PyResult<_>>()?;
    frame.columns_name = get(given, "columns_name")?.map(to_label).transpose()?;
    frame.freq = get(given, "freq")?;
    frame.sorted_rows = get(given, "sorted_rows")?;
    frame.columns_levels = get(given, "columns_levels")?.unwrap_or(false);
    frame.attrs = get(given, "attrs")?;
    Ok(frame)
}

/// Without the notes, which go with the columns.
pub(crate) fn from_frame<'py>(py: Python<'py>, frame: &Frame) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    dict.set_item("levels", frame.levels)?;
    set(&dict, "columns_name", from_label(py, frame.columns_name.as_ref())?)?;
    set(&dict, "freq", frame.freq.as_ref())?;
    set(&dict, "sorted_rows", frame.sorted_rows)?;
    set(&dict, "columns_levels", frame.columns_levels.then_some(true))?;
    set(&dict, "attrs", frame.attrs.as_ref())?;
    Ok(dict)
}

fn to_note(given: &Bound<'_, PyDict>) -> PyResult<Note> {
    let mut note = Note::default();
    note.dtype = get(given, "dtype")?;
    note.digits = get(given, "digits")?;
    note.places = get(given, "places")?;
    note.objects = get(given, "objects")?.unwrap_or(false);
    note.arrow = given.get_item("arrow")?.map(|name| name.extract().map_or(ArrowType::Implied(true), ArrowType::Named));
    note.spellings = get(given, "spellings")?;
    note.categories = given.get_item("categories")?.map(to_label).transpose()?;
    note.ordered = get(given, "ordered")?;
    note.label = given.get_item("label")?.map(to_label).transpose()?;
    Ok(note)
}

pub(crate) fn from_note<'py>(py: Python<'py>, note: &Note) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    set(&dict, "dtype", note.dtype.as_ref())?;
    set(&dict, "digits", note.digits)?;
    set(&dict, "places", note.places)?;
    set(&dict, "objects", note.objects.then_some(true))?;
    match &note.arrow {
        Some(ArrowType::Named(name)) => dict.set_item("arrow", name)?,
        other => set(&dict, "arrow", other.as_ref().map(|_| true))?,
    }
    set(&dict, "spellings", note.spellings.as_ref())?;
    set(&dict, "categories", from_label(py, note.categories.as_ref())?)?;
    set(&dict, "ordered", note.ordered)?;
    set(&dict, "label", from_label(py, note.label.as_ref())?)?;
    Ok(dict)
}
