"""Files that are written whole or not at all."""

import os
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from matcher.errors import InputError


@contextmanager
def atomic(path: Path) -> Iterator[BinaryIO]:
    """A file that replaces `path` when the block ends well. An error or Ctrl-C leaves an older file as it was."""
    try:
        if path.exists() and not path.is_file() and not path.is_dir():  # a pipe or a device cannot be replaced
            with path.open("wb") as stream:
                yield stream
            return
        target = path.resolve()
        if target.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        if not target.parent.is_dir():
            raise InputError(f"{path} cannot be written: there is no folder {path.parent}.")
        partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
        try:
            with partial.open("wb") as file:
                yield file
            if target.exists():
                partial.chmod(stat.S_IMODE(target.stat().st_mode))
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


def write_all(contents: dict[Path, bytes]) -> None:
    """Write several files, replacing none until all are ready."""
    with ExitStack() as stack:
        for path, content in contents.items():
            stack.enter_context(atomic(path)).write(content)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {path} cannot be made: {error.strerror}.") from None


def refuse_inputs(outputs: Iterable[Path], inputs: Sequence[Path]) -> None:
    """Stop an output from replacing a file that the run has read."""
    read = {path.resolve() for path in inputs}
    for path in outputs:
        if path.resolve() in read:
            raise InputError(f"{path} is one of this run's inputs, and would be lost. Write to another file.")
