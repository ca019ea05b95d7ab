"""The design that overwriting plans on. Its gates and words as read stay, so the check does not trust the rewrites."""

import weakref
from functools import cached_property

from lhrs.logic.network import Design
from lhrs.rewrite.normal_form import normal_form
from lhrs.strategies.strategy import Task

_DESIGNS: "weakref.WeakKeyDictionary[Design, Design | None]" = weakref.WeakKeyDictionary()


class _RewrittenTask(Task):
    @cached_property
    def design(self) -> Design:
        """A control is a choice between two words, which may make a sum conditional."""
        return rewritten(super().design) if self.form.controlled else self.source


def rewritten_task(task: Task) -> Task:
    return _RewrittenTask(rewritten(task.source), task.options, task.whole_front)


def rewritten(design: Design) -> Design:
    if design not in _DESIGNS:
        words = normal_form(design)
        _DESIGNS[design] = design.with_words(words) if words else None
    return _DESIGNS[design] or design
