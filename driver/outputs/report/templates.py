"""What the pages have in common. Jinja escapes all that comes from the user."""

import base64
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from vrptw_islands.driver.outputs.pictures.canvas import encoded


def templates_of(package: str) -> Environment:
    environment = Environment(
        loader=PackageLoader(package, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["style"] = asset("drawing.css") + asset("report.css")
    environment.filters["as_address"] = _as_address
    environment.filters["as_png_address"] = _as_png_address
    return environment


def asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _as_address(figure: Figure) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(encoded(figure, 'svg')).decode()}"


def _as_png_address(figure: Figure) -> str:
    return f"data:image/png;base64,{base64.b64encode(encoded(figure, 'png')).decode()}"
