"""The ribbon tab, in the customUI format that every Excel since 2007 reads."""

from xml.etree.ElementTree import Element, SubElement, tostring

from ..buttons.listing import BUTTONS, TITLE, Button
from .vba import CALLBACK

NAMESPACE = "http://schemas.microsoft.com/office/2006/01/customui"


def _add(parent: Element, button: Button) -> None:
    attributes = {"id": f"xlmort_{button.name}", "label": button.label}
    attributes |= {"screentip": button.label, "supertip": button.tip}
    if parent.tag == "group":
        attributes |= {"size": "large", "imageMso": button.image}
    if button.choices:
        menu = SubElement(parent, "menu", attributes)
        for choice in button.choices:
            _add(menu, choice)
    else:
        SubElement(parent, "button", attributes | {"tag": button.name, "onAction": CALLBACK})


def xml() -> bytes:
    root = Element("customUI", xmlns=NAMESPACE)
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id="xlmort_tab", label=TITLE)
    group = SubElement(tab, "group", id="xlmort_group", label="Fish mortality")
    for button in BUTTONS:
        _add(group, button)
    return tostring(root, "utf-8")
