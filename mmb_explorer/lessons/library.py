"""The lessons on offer: those that ship with the app, then a teacher's own."""

import os
import re
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from mmb.names import natural_key
from mmb_explorer.lessons.fields import LessonError
from mmb_explorer.lessons.model import Lesson
from mmb_explorer.lessons.reading import read_lesson

BUILT_IN = Path(__file__).parent / "content"
FOLDER_VARIABLE = "MMB_LESSONS"


class Library(NamedTuple):
    lessons: dict[str, Lesson]
    faults: list[str]
    """One faulty file does not cost a class the other lessons."""


def lesson_from(file_name: str, content: bytes) -> Lesson:
    """A leading number orders the files and is no part of the key, so links outlive a reorder."""
    return _read(re.sub(r"^[0-9]+-(?=.)", "", Path(file_name).stem), content)


_read = lru_cache(maxsize=256)(read_lesson)


def load_library() -> Library:
    """Read afresh each time, so that a teacher sees an edit on the next click."""
    library = Library({}, [])
    folders = [BUILT_IN]
    if own := os.environ.get(FOLDER_VARIABLE):
        folders.append(Path(own).expanduser())
    for folder in folders:
        paths = sorted(folder.glob("*.toml"), key=lambda path: natural_key(path.name))
        if not paths:
            library.faults.append(f"There is no .toml file in {folder}. Check {FOLDER_VARIABLE}.")
        for path in paths:
            try:
                lesson = lesson_from(path.name, path.read_bytes())
            except LessonError as error:
                library.faults.append(str(error))
            except OSError as error:
                library.faults.append(f"{path.name} cannot be read: {error.strerror}.")
            else:
                library.lessons[lesson.key] = lesson
    return library
