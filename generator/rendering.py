"""The Jinja environment for everything in `templates/`."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2


def _source(name: str) -> str:
    return files(f"{__package__}.templates").joinpath(*name.split("/")).read_text("utf-8")


@cache
def _environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FunctionLoader(_source),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def render(template: str, shared: Mapping[str, Any] = {}, /, **context: Any) -> str:
    return _environment().get_template(template).render(shared, **context)


def render_block(template: str, block: str, context: Mapping[str, Any]) -> str:
    found = _environment().get_template(template)
    return "".join(found.blocks[block](found.new_context(dict(context)))).strip()
