"""Prints the results of `sparqsim run`, each as soon as it is ready."""

import json
import sys
from collections.abc import Mapping

import click

from sparqsim_cli.api import Result
from sparqsim_cli.display.document import complex_pair, result_document
from sparqsim_cli.display.summary import summary
from sparqsim_cli.display.terminal import Screen
from sparqsim_cli.simulate.machine import peak_rss
from sparqsim_cli.text import printable


class Printer:
    def __init__(self, as_json: bool, profile: bool) -> None:
        self._as_json, self._profile = as_json, profile
        self._gap = ""

    def show(self, result: Result, file: str | None, inputs: Mapping[str, object]) -> None:
        """`file` and `inputs` tell it from the others, if there are several."""
        if self._as_json:
            click.echo(self._json(result, file, inputs))
            return
        values = ", ".join(f"{name}={value}" for name, value in inputs.items())
        if title := ": ".join(filter(None, (file, values))):
            click.echo(f"{self._gap}==> {printable(title)} <==")
        click.echo(summary(result, Screen.of(sys.stdout), self._profile))
        self._gap = "\n"

    def _json(self, result: Result, file: str | None, inputs: Mapping[str, object]) -> str:
        origin = {key: value for key, value in (("file", file), ("inputs", inputs)) if value}
        document = result_document(result, result.parse_seconds, self._profile)
        limit = sys.get_int_max_str_digits()
        sys.set_int_max_str_digits(0)  # a product of many factors has a vast number of branches
        line = json.dumps(origin | document | {"peak_rss_bytes": peak_rss()}, default=complex_pair)
        sys.set_int_max_str_digits(limit)
        return line
