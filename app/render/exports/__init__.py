"""A problem and its answer in other formats. A user's names stay text in each of them."""

from app.render.exports.export import Export, as_text
from app.render.exports.formats import FORMATS, formats_for

__all__ = ["FORMATS", "Export", "as_text", "formats_for"]
