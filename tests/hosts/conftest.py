import re
import sys

import pytest
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication

from tests.hosts import windows
from xlmort.hosts.excel import add_in as excel

collect_ignore = [] if sys.platform == "win32" else ["com.py"]


@pytest.fixture(scope="session")
def add_in(tmp_path_factory):
    return excel.install(tmp_path_factory.mktemp("excel") / "Démarrage Excel")[0]


@pytest.fixture(scope="session")
def started_by(add_in):
    """The DLL's path and Python's command line, as the installed add-in's VBA works them out."""
    with ExcelFile(add_in) as file:
        source = file.get_module("ThisWorkbook").replace("\r\n", "\n")
    command = re.search(r"Private (Function XLPyCommand.*?End Function\n)", source, re.DOTALL)[1]
    name, path = re.search(r'LIBRARY As String = (".*64.*")', source)[1], re.search(r"libraryPath = (.*)", source)[1]
    app = ExcelApplication()
    app.add_module(f"{command}Function Place()\nLIBRARY = {name}\nPlace = {path}\nEnd Function\n")
    return app.run("Place"), app.run("XLPyCommand")


@pytest.fixture(scope="session")
def link(started_by):
    """On Windows, xlwings' real DLL and COM server. Elsewhere, its Python code with COM stood in for."""
    if sys.platform != "win32":
        return windows.StandIn()
    from tests.hosts import com

    return com.Link(*started_by)
