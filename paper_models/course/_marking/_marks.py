"""One submission's marks, from the results of its steps."""

from dataclasses import dataclass, field

from paper_models.course._marking._job import RAISED, RAN, STOPPED, Result, Step
from paper_models.course._marking._matching import Sheet
from paper_models.course._sheets import Exercise
from paper_models.course.checks._judge import CORRECT, UNANSWERED, WRONG

_LONGEST_ANSWER = 20_000
_MOST_FAULTS = 50


@dataclass(frozen=True)
class Score:
    """The verdict on one exercise."""

    exercise: Exercise
    status: str
    advice: str

    @property
    def points(self) -> int:
        """All of the exercise's points, or none."""
        return self.exercise.points if self.status == CORRECT else 0


@dataclass(frozen=True)
class Marks:
    """What is reported of a submission. One that could not be marked has only a remark."""

    submission: str
    sheet: str = ""
    scores: list[Score] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    written: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    losses: list[str] = field(default_factory=list)

    @property
    def note(self) -> str:
        """For the spreadsheet: where points were lost, and whatever the teacher should know."""
        return " | ".join(self.losses + self.remarks)

    @property
    def points(self) -> int | None:
        """The points earned."""
        return sum(score.points for score in self.scores) if self.sheet else None

    @property
    def max_points(self) -> int | None:
        """The points on offer."""
        return sum(score.exercise.points for score in self.scores) if self.sheet else None


def scored(
    name: str,
    sheet: Sheet,
    outcomes: list[tuple[Step, Result]],
    written: dict[str, str],
    remarks: list[str],
) -> Marks:
    """Gather the verdicts, the cells that failed and the note for the spreadsheet."""
    verdicts = {step["key"]: result for step, result in outcomes if "key" in step}
    scores = [_score(item, verdicts[item.key]) for item in sheet.exercises]
    failed = [(s["cell"], r) for s, r in outcomes if "code" in s and r["status"] != RAN]
    faults = [
        f"Cell {n} {r['status'].replace(STOPPED, 'was stopped:')} {r['detail']}" for n, r in failed
    ]
    summary = [
        f"{status}: {', '.join(names)}"
        for status in (UNANSWERED, WRONG)
        if (names := [score.exercise.name for score in scores if score.status == status])
    ]
    stops: dict[str, list[str]] = {}  # by reason, so that one cause is told once
    for step, result in outcomes:
        if result["status"] == STOPPED:
            place = step["key"].partition(".")[2] if "key" in step else f"cell {step['cell']}"
            stops.setdefault(result["detail"], []).append(place)
    summary += [f"{', '.join(places[:5])} stopped: {why}" for why, places in stops.items()]
    answers = {title: _shortened(text) for title, text in written.items()}
    return Marks(name, sheet.name, scores, faults[:_MOST_FAULTS], answers, remarks, summary)


def _score(item: Exercise, result: Result) -> Score:
    if result["status"] == RAISED:
        return Score(item, WRONG, f"The check could not use your result. {result['detail']}")
    if result["status"] == STOPPED:
        return Score(item, STOPPED, f"The check was stopped, because {result['detail']}.")
    return Score(item, result["status"], result["detail"])


def _shortened(text: str) -> str:
    cut = len(text) > _LONGEST_ANSWER
    return text[:_LONGEST_ANSWER] + ("\n[The rest is in the notebook.]" if cut else "")
