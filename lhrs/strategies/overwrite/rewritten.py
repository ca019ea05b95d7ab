"""The design that overwriting plans on. Its gates and words as read stay, so the check does not trust the rewrites."""

import dataclasses
import weakref

from lhrs.logic.network import Design
from lhrs.rewrite.normal_form import normal_form
from lhrs.strategies.strategy import Task

_DESIGNS: "weakref.WeakKeyDictionary[Design, Design | None]" = weakref.WeakKeyDictionary()


def rewritten_task(task: Task) -> Task:
    """With `--optimize none` the design stays as it was written."""
    if task.options["optimize"] != "auto":
        return task
    source = rewritten(task.source)
    return task if source is task.source else dataclasses.replace(task, source=source)


def rewritten(design: Design) -> Design:
    if design not in _DESIGNS:
        words = normal_form(design)
        _DESIGNS[design] = design.with_words(words) if words else None
    return _DESIGNS[design] or design
