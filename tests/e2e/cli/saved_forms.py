"""The ways in which editors and other systems save one text."""
import pytest

FORMS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16be": lambda text: text.encode("utf-16-be"),
    "latin1": lambda text: text.encode("latin-1"),
    "padded": lambda text: ("\n" + text.replace("\n", " \n") + "\n\n").encode(),
    "upper": lambda text: text.upper().encode(),
    "lower": lambda text: text.lower().encode(),
}
EVERY_FORM = pytest.mark.parametrize("saved", FORMS.values(), ids=FORMS)
# For a format whose specification fixes the case of its words.
EVERY_FORM_BUT_CASE = pytest.mark.parametrize("saved", [*FORMS.values()][:-2], ids=[*FORMS][:-2])
