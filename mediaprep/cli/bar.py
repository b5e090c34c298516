"""The progress bar, with rate and time left, shown only on a terminal."""

from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    ProgressColumn,
    Task,
    TaskID,
    TaskProgressColumn,
    TextColumn,
    TimeRemainingColumn,
)
from rich.text import Text

from mediaprep.base.progress import Step
from mediaprep.base.wording import printable, size


class _Rate(ProgressColumn):
    def render(self, task: Task) -> Text:
        if not task.speed or task.fields["unit"] == "seconds":
            return Text("")
        in_bytes = task.fields["unit"] == "bytes"
        return Text(f"{size(task.speed)}/s" if in_bytes else f"{task.speed:,.0f} VEOs/s")


class Bar:
    def __init__(self) -> None:
        self._display = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TaskProgressColumn(),
            _Rate(),
            TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._stage: tuple[str, TaskID] | None = None
        self._shown = 0
        self._display.start()

    def show(self, step: Step) -> None:
        if not self._stage or self._stage[0] != step.stage or step.done < self._shown:
            if self._stage:
                self._display.remove_task(self._stage[1])
            task = self._display.add_task(printable(step.stage), total=step.total, unit=step.unit)
            self._stage, self._shown = (step.stage, task), 0
        if step.done - self._shown > step.total // 10_000:  # an update costs more than a small VEO
            self._display.update(self._stage[1], completed=step.done)
            self._shown = step.done

    def stop(self) -> None:
        self._display.stop()
