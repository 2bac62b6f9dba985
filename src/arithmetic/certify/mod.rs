//! The search for evidence.

pub mod products;
pub fn find_evidence(
    _: &crate::syntax::Formula,
    _: &crate::cancel::Cancel,
) -> Result<Option<crate::evidence::Evidence>, crate::cancel::Stopped> {
    Ok(None)
}
