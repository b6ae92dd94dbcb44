//! Floor 3: integers to bytes and back, for both formats. A change here changes what stored files decode to.

pub(crate) mod bwt;
pub(crate) mod entropy;
pub(crate) mod mixing;
pub(crate) mod predict;
pub(crate) mod prior;
pub(crate) mod refine;
pub(crate) mod stream;
