"""How cells and charts look."""

from typing import Any

INK, ACCENT, GREY, RULE = "#1F4E66", "#C8553D", "#6B7780", "#D9DEE2"
_RULED = {"bottom": 1, "bottom_color": RULE}
_HEADING = {"bold": True, "font_color": "white", "bg_color": INK, "text_wrap": True, "valign": "vcenter"}
_INPUT = {"bg_color": "#FFF8DC", "font_color": "#0B3D91", "border": 1, "border_color": RULE, "locked": False}
TABS = {"user": "#2E7D4F", "reference": "#7FB2D0", "working": "#B8BFC4", "group": "#7FB2D0"}

CELLS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": INK},
    "heading": _HEADING | {"align": "right"},
    "heading left": _HEADING,
    "heading indented": _HEADING | {"indent": 1},
    "section": {"bold": True, "font_color": INK, "bg_color": "#E8EFF3"},
    "text": {},
    "cell": {},
    "note": {"font_color": GREY},
    "label": _RULED,
    "number": {"align": "right"},
    "result": _RULED | {"align": "right", "bold": True},
    "limit": _RULED | {"align": "right"},
    "add-in": _RULED | {"align": "right", "font_color": GREY},
    "remark": {"font_color": GREY, "indent": 1},
    "unit": {"font_color": GREY, "font_size": 9},
    "equation": {"font_color": GREY, "font_size": 8, "text_wrap": True, "valign": "bottom"},
    "paragraph": {"text_wrap": True, "valign": "top"},
    "mark": _RULED | {"font_color": GREY, "font_size": 9, "indent": 1},
    "wrapped remark": {"font_color": GREY, "indent": 1, "text_wrap": True, "font_size": 9},
    "warning": {"font_color": "#9C3A22"},
    "row warning": {"font_color": "#9C3A22", "indent": 1, "font_size": 9},
    "input": _INPUT | {"align": "right"},
    "input text": _INPUT | {"align": "left"},
    "input in doubt": _INPUT | {"align": "left", "bg_color": "#FFC98B", "border": 2, "border_color": ACCENT},
    "question": {"bold": True, "font_color": "#9C3A22"},
    "file heading": {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E8EFF3"},
    "file cell": {"font_color": GREY, "align": "left"},
}
HIGHLIGHTS: dict[str, dict[str, Any]] = {
    "bad": {"bg_color": "#F8D7D0", "font_color": "#9C3A22"},
    "slight": {"bg_color": "#E3ECF2"},
    "example": {"font_color": "#9C3A22", "bold": True},
    "good": {"font_color": "#2E7D4F"},
}


def _points(fill: str, border: str) -> dict[str, Any]:
    marker = {"type": "circle", "size": 6, "fill": {"color": fill}, "border": {"color": border}}
    return {"marker": marker, "line": {"none": True}}


SERIES: dict[str, dict[str, Any]] = {
    "used": _points(INK, INK),
    "unused": _points("#C9D0D5", "#8D99A1"),
    "solution": _points(ACCENT, ACCENT),
    "fit": {"marker": {"type": "none"}, "line": {"color": ACCENT, "width": 1.75}},
    "curve": {"marker": {"type": "none"}, "line": {"color": INK, "width": 1.75}},
    "shading": {"marker": {"type": "none"}, "line": {"color": "#9DB2BF"}},
    "thin": {"marker": {"type": "none"}, "line": {"color": ACCENT, "width": 1.25}},
    "dashed": {"marker": {"type": "none"}, "line": {"color": ACCENT, "width": 1, "dash_type": "dash"}},
    "bars": {"fill": {"color": INK}, "gap": 30},
}
