"""From a passage to a problem: find what is asked, and work out only what that depends on."""

from app.reading.text.script.answers import answered, blocks_of
from app.reading.text.script.blocks import answered_of_blocks, tasks_in

__all__ = ["answered", "answered_of_blocks", "blocks_of", "tasks_in"]
