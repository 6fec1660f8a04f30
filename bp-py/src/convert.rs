//! Values and errors between Python and Rust. An array crosses as the bytes of its `f64`s.

use std::io;

use bp_cli::library::{Cells, Columns, Keyword, Value, WrongType};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyDict, PyString};

/// From a list of names, each with a `bool`, a `str` or a number.
pub struct Keywords(pub Vec<Keyword>);

impl<'py> FromPyObject<'_, 'py> for Keywords {
    type Error = PyErr;

    fn extract(list: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let keyword = |(name, value): (String, Bound<'py, PyAny>)| {
            let value = if value.is_instance_of::<PyBool>() {
                Value::Switch(value.extract()?)
            } else if value.is_instance_of::<PyString>() {
                Value::Text(value.extract()?)
            } else {
                Value::Number(value.str()?.to_string())
            };
            Ok((name, value))
        };
        let pairs: Vec<_> = list.extract()?;
        let keywords: PyResult<_> = pairs.into_iter().map(keyword).collect();
        keywords.map(Self)
    }
}

pub fn numbers(bytes: &[u8]) -> Vec<f64> {
    let (words, _) = bytes.as_chunks();
    words.iter().copied().map(f64::from_ne_bytes).collect()
}

/// Each column by name: a `bytearray` of numbers, or a list of words.
pub fn table(py: Python<'_>, columns: Columns) -> PyResult<Bound<'_, PyDict>> {
    let table = PyDict::new(py);
    for column in columns {
        match column.cells {
            Cells::Numbers(values, _) => {
                let bytes: Vec<u8> = values.into_iter().flat_map(f64::to_ne_bytes).collect();
                table.set_item(column.name, PyByteArray::new(py, &bytes))?;
            }
            Cells::Words(words) => table.set_item(column.name, words)?,
        }
    }
    Ok(table)
}

/// `OSError` where the system refused, `TypeError` for a wrong keyword, and otherwise `ValueError`.
pub fn exception(error: anyhow::Error) -> PyErr {
    let message = format!("{error:#}");
    let mut causes = error.chain().filter_map(|one| one.downcast_ref());
    match causes.find(|cause: &&io::Error| cause.raw_os_error().is_some()) {
        Some(cause) => io::Error::new(cause.kind(), message).into(),
        None if error.is::<WrongType>() => PyTypeError::new_err(message),
        None => PyValueError::new_err(message),
    }
}
