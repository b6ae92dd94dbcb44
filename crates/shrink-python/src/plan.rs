//! What compressing would decide.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use shrink_ts::{ColumnPlan, Plan};

use crate::columns::{Given, Table};
use crate::errors::{Result, invalid};
use crate::input::Input;
use crate::settings::Settings;
use crate::threads;
use crate::words::{argument, sentences};

/// The plan as JSON, the arguments that would change each column, the notices and the warnings.
type Planned = (String, Vec<Vec<String>>, Vec<String>, Vec<String>);

fn planned(plan: Plan) -> Result<Planned> {
    let arguments = |column: &ColumnPlan| column.advice.iter().map(argument).collect();
    let json = serde_json::to_string(&plan).map_err(invalid)?;
    Ok((json, plan.columns.iter().map(arguments).collect(), sentences(&plan.notices), sentences(&plan.warnings)))
}

#[pyfunction]
pub(crate) fn plan_file(py: Python<'_>, input: Input<'_>, settings: Settings<'_>) -> PyResult<Planned> {
    let (input, options) = (input.open(py)?, settings.options(py)?);
    threads::run(py, || planned(shrink_ts::plan(input, &options)?))
}

#[pyfunction]
pub(crate) fn plan_columns(
    py: Python<'_>,
    columns: Vec<Given<'_>>,
    rows: usize,
    description: Bound<'_, PyDict>,
    settings: Settings<'_>,
) -> PyResult<Planned> {
    let (table, schema) = Table::of_frame(&columns, rows, &description)?;
    let options = settings.options(py)?;
    threads::run(py, || planned(shrink_ts::plan_batches(schema, |rows| table.batches(rows), &options)?))
}
