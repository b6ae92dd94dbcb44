//! Floor 3: integers to bytes and back, for both formats. A change here changes what stored files decode to.
//!
//! A first stage is an integer [`stream`], and each later one is a [`refine`]ment of the stage before. Both cut long
//! runs into [`lanes`], [`predict`] each value and give the residuals to an [`entropy`] coder. The writers here follow
//! a plan that they are given; `encoder::integers` makes the plans. `docs/format/integers.md` specifies the bytes.

pub(crate) mod bwt;
pub(crate) mod entropy;
mod format1;
pub(crate) mod indices;
pub(crate) mod lanes;
pub(crate) mod mixing;
pub(crate) mod predict;
pub(crate) mod prior;
pub(crate) mod refine;
pub(crate) mod stream;
