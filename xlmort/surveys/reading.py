"""A survey read in its three steps: opening, recognising and extracting."""

import os
from pathlib import Path

from .decisions import Reading
from .extracting.extracting import extract
from .opening.sources import Rows, Source, open_file, open_rows
from .recognising.proposing import propose
from .survey import Options, Survey, SurveyError

__all__ = ["Reading", "read_survey"]


def read_survey(
    path: str | os.PathLike[str] | Rows | Source, options: Options | Reading | None = None, use_family: bool = False
) -> Survey:
    """A file, or rows of cells, as a tidy table for each group. Raises `SurveyError` for a fault that stops them all.

    `Options` overrule parts of the proposed reading. A `Reading` is obeyed as it stands. With `use_family`, a table of
    life histories takes its column of families unasked.
    """
    options, survey = options or Options(), Survey()
    if isinstance(path, str | os.PathLike):
        source = open_file(Path(path), options.encoding, options.delimiter)
    else:
        source = path if isinstance(path, Source) else open_rows(path)
    try:
        if isinstance(options, Options):
            source.progress = options.progress
            options = propose(source, options, survey, use_family)
        extract(source, options, survey)
    except SurveyError as error:
        error.survey = survey
        raise
    return survey
