"""The certificate of disposal: the one page that is signed for a register of any length."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from mediaprep.base import __version__
from mediaprep.base.dates import now
from mediaprep.base.wording import printable
from mediaprep.report.html import environment

# What fits on one sheet of A4, even in the widest letters. The register has everything in full.
_MOST_REFERENCES = 8
_LONGEST_REFERENCE = 90
_LONGEST_DETAIL = 76


@dataclass(frozen=True, kw_only=True)
class Certificate:
    """What a certificate states."""

    details: Mapping[str, object]  # the job, agency, series and so on, by their labels
    verdict: str
    destroy: int  # files
    keep: int
    references: Sequence[tuple[str, str, int]]  # of each report: its date, and the files it clears
    register_sha256: str

    def html(self) -> Iterator[str]:
        """Yield the page, which is self-contained."""
        references = [
            (_cut(reference, _LONGEST_REFERENCE), day, files)
            for reference, day, files in self.references[:_MOST_REFERENCES]
        ]
        template = environment().get_template("certificate.html")
        return template.generate(
            certificate=self,
            details={name: _cut(text, _LONGEST_DETAIL) for name, text in self.details.items()},
            references=references,
            more_references=len(self.references) - len(references),
            made=now(),
            version=__version__,
        )


def _cut(value: object, longest: int) -> str:
    text = printable(str(value))
    return text if len(text) <= longest else f"{text[: longest - 1]}…"
