"""Reads XML that came from elsewhere."""

import re
from xml.etree.ElementTree import Element

from seisrel.interfaces.errors import InputError
from seisrel.methods.reading.archive import refuse_entities
from seisrel.methods.reading.text import text_of


def parse_xml(name: str, content: bytes) -> Element:
    """The root of a file's content. Tags are given without their namespace, and entities are refused."""
    from defusedxml import DefusedXmlException, ElementTree

    refuse_entities(name, content)
    try:
        # An editor that saves it in another encoding leaves the declaration as it was.
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*\?>", "", text_of(name, content)))
    except (ElementTree.ParseError, DefusedXmlException) as error:
        raise InputError(f"{name} is damaged or cut short: {error}.", "Fetch or export it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root
