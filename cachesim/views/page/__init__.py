"""The demo page: the files beside this one and a lesson's data, in one HTML file."""

import html
import json
from importlib.resources import files
from string import Template
from typing import Any

from cachesim.views.terminal import safe

_SCRIPTS = ("coding.js", "drawing.js", "page.js")


def page_html(data: dict[str, Any]) -> bytes:
    def read(name: str) -> str:
        return files(__name__).joinpath(name).read_text(encoding="utf-8")

    return (
        Template(read("page.html"))
        .substitute(
            title=html.escape(safe(data["title"])),
            style=read("page.css"),
            # Without "<", no label can close the element that holds the data.
            data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
            script="\n".join(map(read, _SCRIPTS)),
        )
        .encode()
    )
