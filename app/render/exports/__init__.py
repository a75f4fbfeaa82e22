"""A problem and its answer in other formats. A user's names stay text in each of them."""

from app.render.exports.export import Export, as_text
from app.render.exports.formats import CASE_FORMATS, FORMATS

__all__ = ["CASE_FORMATS", "FORMATS", "Export", "as_text"]
