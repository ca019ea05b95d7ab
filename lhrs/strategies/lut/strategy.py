"""`--strategy lut`. Under `auto` it has no job of its own, since `pebble` prices its plans on the LUTs that it maps."""

import contextlib
import dataclasses
import functools

from lhrs._errors import LhrsError
from lhrs._workers import Workers
from lhrs.strategies.control import masked_plans
from lhrs.strategies.lut.plans import paper_plan
from lhrs.strategies.strategy import Family, Job, Strategy, Task

_SWEPT_SIZES = (3, 4, 5, 6, 8, 10, 12, 14, 16)


def _jobs(task: Task) -> dict[str, Job]:
    if task.options["strategy"] != "lut":
        return {}
    sizes = _SWEPT_SIZES if task.whole_front else (task.options["lut_size"],)
    return {f"k = {size}": functools.partial(_paper, task, size) for size in sizes}


def _paper(task: Task, lut_size: int, workers: Workers) -> list[Family]:
    values = {**task.options.values, "lut_size": lut_size, "controlled": False}
    plan = paper_plan(task.source, dataclasses.replace(task.options, values=values), workers)
    plans = masked_plans(task, [plan]) if task.form.controlled else [plan]
    if task.form.controlled:
        # With few outputs it is cheaper to map the design with its control.
        with contextlib.suppress(LhrsError):
            plans.append(
                paper_plan(
                    task.design, dataclasses.replace(task.options, values={**values, "controlled": True}), workers
                )
            )
    return [Family.priced([dataclasses.replace(each, selector=("-k", str(lut_size))) for each in plans])]


STRATEGY = Strategy(_jobs)
