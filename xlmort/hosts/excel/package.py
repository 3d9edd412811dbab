"""An .xlam file from VBA sources and a ribbon."""

import io
import re
import struct
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, decompress

PROJECT = "xlmort"
_RIBBON = "customUI/customUI.xml"
_RELATIONSHIP = (
    f'<Relationship Id="ribbon" Target="{_RIBBON}" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"/></Relationships>'
)


def _name_record(name: str) -> bytes:
    """PROJECTNAME, in the `dir` stream of a VBA project."""
    return struct.pack("<HL", 4, len(name)) + name.encode("ascii")


def _renamed(project: bytes, old: str) -> bytes:
    streams = CFB.from_bytes(project)
    directory = decompress(streams.get_stream_in_storage("VBA", "dir"))
    directory = directory.replace(_name_record(old), _name_record(PROJECT), 1)
    streams.write_stream_in_storage("VBA", "dir", compress(directory))
    properties = streams.get_stream("PROJECT")
    streams.write_stream("PROJECT", properties.replace(f'Name="{old}"'.encode(), f'Name="{PROJECT}"'.encode()))
    return bytes(streams.to_bytes())


def build(sources: Mapping[str, str], ribbon: bytes) -> bytes:
    """pyOpenVBA's empty add-in, which Excel wrote, with our modules, name and ribbon."""
    with tempfile.TemporaryDirectory() as folder:
        with ExcelFile.create_new(Path(folder, "empty.xlam")) as add_in:
            project = add_in.vba_project()
            project.delete_module("Module1")
            for name, source in sources.items():
                put = add_in.set_module if name in add_in.module_names() else project.add_module
                put(name, source.replace("\n", "\r\n"))
            add_in.save(Path(folder, "filled.xlam"))
        with zipfile.ZipFile(Path(folder, "filled.xlam")) as filled:
            parts = {name: filled.read(name) for name in filled.namelist()}
    parts["xl/vbaProject.bin"] = _renamed(parts["xl/vbaProject.bin"], project.name)
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(b"</Relationships>", _RELATIONSHIP.encode())
    authors = rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*"
    parts["docProps/core.xml"] = re.sub(authors, rb"\1" + PROJECT.encode(), parts["docProps/core.xml"])
    parts[_RIBBON] = ribbon
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as package:
        for name, content in parts.items():
            package.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def ribbon_of(path: Path) -> bytes | None:
    with zipfile.ZipFile(path) as package:
        return package.read(_RIBBON) if _RIBBON in package.namelist() else None
