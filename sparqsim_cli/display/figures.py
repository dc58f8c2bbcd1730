"""Making and saving figures. matplotlib is slow to import, so nothing here loads it until it is used."""

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from sparqsim_cli.errors import OptionError
from sparqsim_cli.files import check_output_path, replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".eps")


def check_figure_path(path: Path) -> None:
    """For use before the work, so that a long run is not wasted."""
    if path.suffix.lower() not in FORMATS:
        raise OptionError(
            f"cannot tell a picture format from `{path}`", remedy=f"end it in {', '.join(FORMATS)}"
        )
    check_output_path(path, size=1)


def new_figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), dpi=130, layout="constrained")


def show_in_notebooks(figure: "Figure") -> None:
    """A notebook otherwise shows figures only once `pyplot` has been used."""

    def as_png() -> bytes:
        with io.BytesIO() as picture:
            figure.savefig(picture, format="png")
            return picture.getvalue()

    vars(figure)["_repr_png_"] = as_png


def save_figure(figure: "Figure", path: Path) -> None:
    with replacing(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a file's name may be in any script
        figure.savefig(file, format=path.suffix[1:].lower())
