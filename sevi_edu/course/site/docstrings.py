"""A Griffe extension for the API reference."""

import re
from typing import Any

from griffe import Extension, Object


class Stars(Extension):
    """Keep Markdown from reading the stars of two x* as emphasis."""

    def on_instance(self, *, obj: Object, **details: Any) -> None:
        if obj.docstring is not None:
            obj.docstring.value = re.sub(r"(?<=[xγε])\*(?![A-Za-z(*])", "∗", obj.docstring.value)
