"""All that a floorplan can write, kept as bytes so that it can go to another process."""

import os
import shutil
import tempfile
from pathlib import Path

from quoin import _core
from quoin._errors import BadInput
from quoin._options import FilePath

FORMATS = [name for name, _, _ in _core.formats]
FORMAT_OF_EXTENSION = {extension: name for name, extension, _ in _core.formats if extension}
FOLDER_FORMATS = {name for name, _, is_folder in _core.formats if is_folder}
STEM = "result"


def files_of(floorplan: _core.Floorplan, format: str) -> dict[str, bytes] | str:
    """What writing to STEM gives, by name and in order, or else why it is refused."""
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder) if format in FOLDER_FORMATS else Path(folder, STEM)
        try:
            return {path.name: path.read_bytes() for path in floorplan.write(target, format)}
        except BadInput as error:
            return str(error).replace(f"{target}: ", "")


def replace_files(contents: dict[Path, bytes]) -> None:
    """No file is replaced until all are complete."""
    staged: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            target = path.resolve()
            if target.exists() and not target.is_file():
                raise BadInput(f"{path}: error: cannot write it: it is not a regular file")
            temporary = target.with_name(f".quoin-{os.urandom(8).hex()}.tmp")
            with temporary.open("xb") as file:
                staged[temporary] = target
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
        for temporary, path in staged.items():
            temporary.replace(path)
    except OSError as error:
        raise BadInput(f"{path}: error: cannot write it: {error.strerror}") from error
    finally:
        for temporary in staged:
            temporary.unlink(missing_ok=True)


class Snapshot:
    """Stands in for the `_core.Floorplan` that it was made from."""

    def __init__(self, floorplan: _core.Floorplan) -> None:
        self._summary = floorplan.summary()
        self._candidates = [Snapshot(candidate) for candidate in floorplan.candidates()]
        self._files = {format: files_of(floorplan, format) for format in FORMATS}

    def candidates(self) -> list["Snapshot"]:
        return self._candidates

    def summary(self) -> str:
        return self._summary

    def text(self, format: str) -> str:
        files = self._files_as(format)
        if format in FOLDER_FORMATS:
            raise BadInput(f"error: {format} are files in a folder, and no single text")
        return files[STEM].decode(errors="replace")

    def write(self, path: FilePath, format: str) -> list[Path]:
        target = Path(path)
        format = format or FORMAT_OF_EXTENSION.get(target.suffix.lower(), "")
        if not format:
            known = ", ".join(FORMAT_OF_EXTENSION)
            raise BadInput(f"{target}: error: an output must end in one of {known}")

        def renamed(name: str) -> Path:
            if format in FOLDER_FORMATS:
                return target / name
            candidate_number = Path(name).stem.removeprefix(STEM)
            extension = Path(name).suffix or target.suffix
            return target.with_name(target.stem + candidate_number + extension)

        contents = {renamed(name): content for name, content in self._files_as(format).items()}
        if format in FOLDER_FORMATS:
            target.mkdir(parents=True, exist_ok=True)
        replace_files(contents)
        return list(contents)

    def _files_as(self, format: str) -> dict[str, bytes]:
        unknown = f"error: there is no format '{format}'; there are {', '.join(FORMATS)}"
        files = self._files.get(format, unknown)
        if isinstance(files, str):
            raise BadInput(files)
        return files
