"""From a passage to a problem: find what is asked, and work out only what that depends on."""

from app.reading.text.script.answers import answered, answered_of_blocks, blocks_of, tasks_in

__all__ = ["answered", "answered_of_blocks", "blocks_of", "tasks_in"]
